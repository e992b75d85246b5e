//! Finding a column's names among a fixed list of them.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::Text;
use crate::memory;
use crate::simd::prefetch;

/// Names that are looked up together, so that their waits for memory overlap.
const BATCH: usize = 64;

/// Text and integers alike are kept as [`Text`]: a list holds only one of the two kinds.
#[derive(Default)]
pub struct Known {
    /// Each name's head; or for a long one its length, as no head has it, and its start in `bytes`.
    heads: Vec<[u64; 2]>,
    bytes: Vec<u8>,
    /// By 32 bits of a name's hash, with the next number for each name that finds its own taken.
    places: HashMap<u32, u32, RandomState>,
}

impl Known {
    /// There must be fewer than 2³¹.
    pub fn new<'a>(names: impl ExactSizeIterator<Item = Text<'a>>) -> Self {
        let mut known = Self::default();
        memory::with_room(24 * names.len(), || known.places.reserve(names.len()));
        for (place, name) in names.enumerate() {
            if let Err(vacant) = known.search(name) {
                known.places.insert(vacant, place as u32);
            }
            let start = known.bytes.len() as u64;
            let head = name.long.map_or(name.head, |long| [!(long.len() as u64), start]);
            memory::push(&mut known.heads, head);
            memory::append(&mut known.bytes, name.long.unwrap_or_default());
        }
        known
    }

    #[inline(always)]
    fn key(&self, name: Text) -> u32 {
        self.places.hasher().hash_one(name) as u32
    }

    #[inline(always)]
    fn is_at(&self, place: usize, name: Text) -> bool {
        self.heads.get(place).is_some_and(|&head| match name.long {
            None => head == name.head,
            Some(long) => {
                let own = || self.bytes.get(head[1] as usize..)?.get(..long.len());
                head[0] == !(long.len() as u64) && own() == Some(long)
            }
        })
    }

    fn search(&self, name: Text) -> Result<usize, u32> {
        let mut key = self.key(name);
        while let Some(&place) = self.places.get(&key) {
            if self.is_at(place as usize, name) {
                return Ok(place as usize);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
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
            // Rows often keep the order of the list, for as far as they go.
            for (place, name) in places.iter_mut().zip(&mut names) {
                if strays.is_empty() && self.is_at(next, name) {
                    (*place, next) = (next as i64, next + 1);
                } else {
                    strays.push((name, place));
                }
            }
            for (name, _) in &strays {
                prefetch(name.long.unwrap_or_default());
            }
            for (name, place) in &mut strays {
                **place = self.key(*name).into();
            }
            for (_, place) in &mut strays {
                **place = (*self.places.get(&(**place as u32))?).into();
            }
            for (_, place) in strays.iter().filter(|(name, _)| name.long.is_some()) {
                let start = self.heads[**place as usize][1] as usize;
                prefetch(
                    self.bytes.get(start..).and_then(|rest| rest.get(..1)).unwrap_or_default(),
                );
            }
            for (name, place) in strays.drain(..) {
                if !self.is_at(*place as usize, name) {
                    *place = self.search(name).ok()? as i64;
                }
                next = *place as usize + 1;
            }
        }
        Some(())
    }
}
