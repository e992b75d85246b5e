//! Finding a column's names in a list of them, which may grow.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::Text;
use super::numbering::SHORT;
use crate::memory;
use crate::simd::prefetch;

/// Names that are looked up together, so that their waits for memory overlap.
const BATCH: usize = 64;

/// Text and integers alike are kept as [`Text`]: a list holds only one of the two kinds.
pub struct Known {
    /// Each name's head; or for a long one its length, as no head has it, and its start in `bytes`.
    heads: Vec<[u64; 2]>,
    bytes: Vec<u8>,
    /// A power of two, at most half in use. A slot is 0, or has a name's place plus one in the bits
    /// that number the slots, and some of its hash in the rest. A `HashMap` takes twice as long.
    slots: Vec<u32>,
    hasher: RandomState,
}

impl Known {
    /// There must be fewer than 2³¹.
    pub fn new<'a>(names: impl ExactSizeIterator<Item = Text<'a>>) -> Self {
        let slots = memory::zeroed((2 * names.len()).next_power_of_two());
        let mut known =
            Self { heads: Vec::new(), bytes: Vec::new(), slots, hasher: RandomState::default() };
        for (place, name) in names.enumerate() {
            let hash = known.hasher.hash_one(name);
            if let Err(vacant) = known.search(hash, |place| known.is_at(place, name)) {
                known.slots[vacant] = known.tag(hash) | (place as u32 + 1);
            }
            known.keep(name);
        }
        known
    }

    pub fn count(&self) -> usize {
        self.heads.len()
    }

    fn keep(&mut self, name: Text) {
        let start = self.bytes.len() as u64;
        let head = name.long.map_or(name.head, |long| [!(long.len() as u64), start]);
        memory::push(&mut self.heads, head);
        memory::append(&mut self.bytes, name.long.unwrap_or_default());
    }

    fn name(&self, place: usize) -> Text<'_> {
        let head = self.heads[place];
        // Integers, which may have any head, leave no bytes.
        let is_long = !self.bytes.is_empty() && head[0] as u32 as usize > SHORT;
        let long = is_long.then(|| &self.bytes[head[1] as usize..][..!head[0] as usize]);
        Text { head, long }
    }

    fn double_slots(&mut self) {
        self.slots = memory::zeroed(2 * self.slots.len());
        for place in 0..self.count() {
            let hash = self.hasher.hash_one(self.name(place));
            if let Err(vacant) = self.search(hash, |_| false) {
                self.slots[vacant] = self.tag(hash) | (place as u32 + 1);
            }
        }
    }

    /// The place of each name, with the new ones added in turn. They must stay fewer than 2³¹.
    #[inline]
    pub fn learn<'a>(&mut self, names: impl Iterator<Item = Text<'a>>, places: &mut [i64]) {
        let mut last = 0;
        for (place, name) in places.iter_mut().zip(names) {
            // In a sorted table a column repeats its value, or steps through its values.
            if !self.is_at(last, name) {
                last = if self.is_at(last + 1, name) { last + 1 } else { self.add(name) };
            }
            *place = last as i64;
        }
    }

    fn add(&mut self, name: Text) -> usize {
        if 2 * (self.count() + 1) > self.slots.len() {
            self.double_slots();
        }
        let (hash, next) = (self.hasher.hash_one(name), self.count());
        self.search(hash, |place| self.is_at(place, name)).unwrap_or_else(|vacant| {
            self.slots[vacant] = self.tag(hash) | (next as u32 + 1);
            self.keep(name);
            next
        })
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !(self.slots.len() - 1) as u32
    }

    /// The first place with this hash that `fits`, or else the vacant slot that ends the search.
    #[inline(always)]
    fn search(&self, hash: u64, fits: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != 0 {
            let place = (self.slots[slot] ^ self.tag(hash)) as usize - 1;
            if place < mask && fits(place) {
                return Ok(place);
            }
            slot = (slot + 1) & mask;
        }
        Err(slot)
    }

    #[inline(always)]
    fn is_at(&self, place: usize, name: Text) -> bool {
        let Some(&head) = self.heads.get(place) else { return false };
        match name.long {
            None => (head[0] ^ name.head[0]) | (head[1] ^ name.head[1]) == 0,
            Some(long) => {
                head[0] == !(long.len() as u64)
                    && same_words(&self.bytes[head[1] as usize..][..long.len()], long)
            }
        }
    }

    /// The place of each name. Nothing if one is not known.
    #[inline]
    pub fn find<'a>(
        &self,
        mut names: impl Iterator<Item = Text<'a>>,
        places: &mut [i64],
    ) -> Option<()> {
        let (mut strays, mut next) = (Vec::with_capacity(BATCH), 0);
        for places in places.chunks_mut(BATCH) {
            // Rows often keep the order of the list, or repeat a name, for as far as they go.
            for (place, name) in places.iter_mut().zip(&mut names) {
                if strays.is_empty() && self.is_at(next, name) {
                    (*place, next) = (next as i64, next + 1);
                } else if strays.is_empty() && self.is_at(next.wrapping_sub(1), name) {
                    *place = next as i64 - 1;
                } else {
                    strays.push((name, place));
                }
            }
            for (name, _) in &strays {
                prefetch(name.long.unwrap_or_default());
            }
            for (name, place) in &mut strays {
                let hash = self.hasher.hash_one(*name);
                prefetch(&self.slots[hash as usize & (self.slots.len() - 1)..][..1]);
                **place = hash as i64;
            }
            for (_, place) in &mut strays {
                let likely = self.search(**place as u64, |_| true).ok()?;
                prefetch(&self.heads[likely..=likely]);
                **place = likely as i64;
            }
            for (_, place) in strays.iter().filter(|(name, _)| name.long.is_some()) {
                let start = self.heads[**place as usize][1] as usize;
                prefetch(self.bytes.get(start..).and_then(|rest| rest.get(..1)).unwrap_or(&[]));
            }
            for (name, place) in strays.drain(..) {
                if !self.is_at(*place as usize, name) {
                    let fits = |place| self.is_at(place, name);
                    *place = self.search(self.hasher.hash_one(name), fits).ok()? as i64;
                }
                next = *place as usize + 1;
            }
        }
        Some(())
    }
}

/// Of equally long texts of eight bytes or more. A call of `memcmp` costs more than a name's words.
#[inline(always)]
fn same_words(one: &[u8], other: &[u8]) -> bool {
    let mut words = one.as_chunks::<8>().0.iter().zip(other.as_chunks::<8>().0);
    words.all(|(one, other)| one == other) && one.last_chunk::<8>() == other.last_chunk()
}
