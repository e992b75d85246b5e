//! Numbering distinct values in the order that they first appear.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use foldhash::fast::RandomState;

use crate::memory;

/// As many bytes as an Arrow view holds in itself.
pub(super) const SHORT: usize = 12;

/// The bytes of a view that each length uses.
const USED: [[u64; 2]; SHORT + 1] = {
    let (mut masks, mut length) = ([[0; 2]; SHORT + 1], 0);
    while length <= SHORT {
        masks[length] = halves(u128::MAX >> (8 * (SHORT - length)));
        length += 1;
    }
    masks
};

/// Text as a key. Most names are short enough to be compared as two numbers.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// The length in four bytes, and then a short text, as in an Arrow view.
    pub(super) head: [u64; 2],
    pub(super) long: Option<&'a [u8]>,
}

impl<'a> Text<'a> {
    /// The first `length` bytes of `rest`.
    #[inline(always)]
    pub fn starting(rest: &'a [u8], length: usize) -> Self {
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut bytes = [0; 16];
            bytes[..rest.len()].copy_from_slice(rest);
            bytes
        });
        let head = u128::from_le_bytes(bytes) << 32 | length.min(SHORT + 1) as u128;
        Self::viewed(halves(head), || &rest[..length])
    }

    /// An integer, to be compared only with others.
    #[inline(always)]
    pub fn of_integer(number: i64) -> Self {
        Self { head: [number as u64, 0], long: None }
    }

    /// The text in an Arrow view, or else the `long` one that it points to.
    #[inline(always)]
    pub fn viewed(view: [u64; 2], long: impl FnOnce() -> &'a [u8]) -> Self {
        match USED.get(view[0] as u32 as usize) {
            Some(used) => Self { head: [view[0] & used[0], view[1] & used[1]], long: None },
            None => Self { head: [u64::MAX; 2], long: Some(long()) },
        }
    }
}

const fn halves(number: u128) -> [u64; 2] {
    [number as u64, (number >> 64) as u64]
}

impl PartialEq for Text<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (self.head[0] ^ other.head[0]) | (self.head[1] ^ other.head[1]) == 0
            && (self.long.is_none() || self.long == other.long)
    }
}

impl Eq for Text<'_> {}

impl Hash for Text<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.long {
            Some(bytes) => state.write(bytes),
            None => self.head.iter().for_each(|&half| state.write_u64(half)),
        }
    }
}

pub struct Numbering<K> {
    codes: HashMap<K, u32, RandomState>,
    keys: Vec<K>,
    /// The row in which each key first stands.
    first: Vec<i64>,
    rows: usize,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self { codes: HashMap::default(), keys: Vec::new(), first: Vec::new(), rows: 0 }
    }
}

impl<K: Copy + Eq + Hash> Numbering<K> {
    /// Numbers the next rows. There must be fewer than 2³¹ in all.
    #[inline]
    pub fn add(&mut self, keys: impl Iterator<Item = K>, codes: &mut [i32]) {
        let mut last = 0;
        for (row, (key, code)) in keys.zip(codes.iter_mut()).enumerate() {
            // In a sorted table one column repeats its value and the other steps through its own.
            if self.keys.get(last).is_none_or(|&known| known != key) {
                last += 1;
                if self.keys.get(last).is_none_or(|&known| known != key) {
                    // A copy is looked up, so that the key itself can stay in registers.
                    last = match self.codes.get(&{ key }) {
                        Some(&code) => code as usize,
                        None => self.insert(key, row),
                    };
                }
            }
            *code = last as i32;
        }
        self.rows += codes.len();
    }

    #[inline(always)]
    fn insert(&mut self, key: K, row: usize) -> usize {
        let code = self.keys.len();
        if code == self.codes.capacity() {
            // The table doubles, and is at most seven eighths full.
            let bytes = 3 * code * (size_of::<(K, u32)>() + 1);
            memory::with_room(bytes, || self.codes.reserve(1));
        }
        self.codes.insert(key, code as u32);
        memory::push(&mut self.keys, key);
        memory::push(&mut self.first, (self.rows + row) as i64);
        code
    }

    pub fn into_first_rows(self) -> Vec<i64> {
        self.first
    }
}
