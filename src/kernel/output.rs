//! What a kernel writes for a tile.

use super::Description;
use crate::memory;
use crate::simd::{Lane, Mask};

/// One of a kernel's lists, by its number among those that the kernel describes.
#[derive(Clone, Copy)]
pub struct List(pub usize);

/// A tile's results. Each method acts on the lanes in focus, which are at first all.
pub struct Output<L: Lane> {
    focus: L::Mask,
    /// Whether each list was asked for.
    wanted: Vec<bool>,
    /// The statistic, then the scalar fields.
    pub(crate) values: Vec<L>,
    pub(crate) lags: L,
    pub(crate) nobs: L,
    pub(crate) too_short: L::Mask,
    pub(crate) failed: L::Mask,
    pub(crate) doubtful: L::Mask,
    pub(crate) lags_exhausted: L::Mask,
    /// By list, and then by lane.
    lists: Vec<Vec<f64>>,
}

impl<L: Lane> Output<L> {
    pub(crate) fn new(description: &Description, wants: impl Fn(usize) -> bool) -> Self {
        let lists = description.fields.iter().filter(|field| field.is_list).count();
        let wanted: Vec<bool> = (0..lists).map(wants).collect();
        let none = L::Mask::splat(false);
        Self {
            focus: none,
            lists: vec![Vec::new(); if wanted.contains(&true) { lists * L::LANES } else { 0 }],
            wanted,
            values: vec![L::zero(); 1 + description.fields.len() - lists],
            lags: L::zero(),
            nobs: L::zero(),
            too_short: none,
            failed: none,
            doubtful: none,
            lags_exhausted: none,
        }
    }

    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        let none = L::Mask::splat(false);
        (self.too_short, self.failed, self.doubtful, self.lags_exhausted) =
            (none, none, none, none);
        self.focus = !none;
        self.values.fill(L::splat(f64::NAN));
        self.lists.iter_mut().for_each(Vec::clear);
    }

    #[inline(always)]
    pub fn focus(&mut self, lanes: L::Mask) {
        self.focus = lanes;
    }

    /// Gives the statistic and then the scalar fields, in the order of their description.
    #[inline(always)]
    pub fn report(&mut self, lags: usize, nobs: usize, values: impl IntoIterator<Item = L>) {
        self.lags = L::select(self.focus, L::count(lags), self.lags);
        self.nobs = L::select(self.focus, L::count(nobs), self.nobs);
        for (old, new) in self.values.iter_mut().zip(values) {
            *old = L::select(self.focus, new, *old);
        }
    }

    #[inline(always)]
    pub fn too_short(&mut self) {
        self.too_short = self.too_short | self.focus;
    }

    /// The other lanes are run again with more digits, and are singular if they fail again.
    #[inline(always)]
    pub fn require(&mut self, sound: L::Mask) {
        self.failed = self.failed | (self.focus & !sound);
    }

    /// The other lanes are run again with more digits, and that result stands. For a column or a
    /// date that is left out when it is singular.
    #[inline(always)]
    pub fn confirm(&mut self, sound: L::Mask) {
        self.doubtful = self.doubtful | (self.focus & !sound);
    }

    /// Notes that no lag order passed the rule.
    #[inline(always)]
    pub fn exhaust_lags(&mut self, lanes: L::Mask) {
        self.lags_exhausted = self.lags_exhausted | (self.focus & lanes);
    }

    /// Whether a list is worth computing.
    #[inline(always)]
    pub fn wants(&self, list: List) -> bool {
        self.wanted[list.0]
    }

    /// Sets one place of a list, if that is wanted. Places that are passed over hold NaN.
    #[inline(always)]
    pub fn set(&mut self, list: List, place: usize, value: L) {
        if self.wants(list) {
            self.set_lanes(list, place, self.focus.bits(), value.values().as_ref());
        }
    }

    #[inline(never)]
    fn set_lanes(&mut self, list: List, place: usize, lanes: u32, values: &[f64]) {
        for lane in (0..L::LANES).filter(|lane| lanes >> lane & 1 == 1) {
            let own = &mut self.lists[list.0 * L::LANES + lane];
            if own.len() <= place {
                memory::resize(own, place + 1, f64::NAN);
            }
            own[place] = values[lane];
        }
    }

    pub(crate) fn list(&self, list: List, lane: usize) -> &[f64] {
        &self.lists[list.0 * L::LANES + lane]
    }
}
