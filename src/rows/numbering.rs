//! Numbering distinct values in the order that they first appear.

use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::RandomState;

use crate::memory;

/// Text as a key. Most names are short enough to be compared as one number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Text<'a> {
    Short(u128),
    Long(&'a [u8]),
}

impl<'a> Text<'a> {
    /// As many bytes as an Arrow view holds in itself.
    pub const SHORT: usize = 12;

    /// The first `length` bytes of `rest`.
    #[inline(always)]
    pub fn starting(rest: &'a [u8], length: usize) -> Self {
        if length > Self::SHORT {
            return Self::Long(&rest[..length]);
        }
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut bytes = [0; 16];
            bytes[..rest.len()].copy_from_slice(rest);
            bytes
        });
        Self::short(u128::from_le_bytes(bytes), length)
    }

    /// The lowest `length` bytes of a number.
    #[inline(always)]
    pub fn short(bytes: u128, length: usize) -> Self {
        Self::Short((bytes & ((1 << (8 * length)) - 1)) << 32 | length as u128)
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
            if self.keys.get(last) != Some(&key) {
                last = if self.keys.get(last + 1) == Some(&key) {
                    last + 1
                } else {
                    self.codes.get(&key).map_or(usize::MAX, |&code| code as usize)
                };
                if last == usize::MAX {
                    last = self.insert(key, row);
                }
            }
            *code = last as i32;
        }
        self.rows += codes.len();
    }

    #[cold]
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
