//! Fetching the next tile's data from memory while this one is computed.
//!
//! A burst of prefetches only waits for memory earlier. So the driver says what comes next, and the
//! shared loops each ask for a little of it as they go. The place is kept by the thread, so kernels
//! know nothing of it. Its addresses are hints, are never read, and change no result.

use std::cell::Cell;

/// The bytes in a cache line.
const LINE: usize = 64;

/// Equal stretches of memory at equal distances.
#[derive(Clone, Copy)]
pub struct Stretches {
    pub first: usize,
    pub bytes: usize,
    pub distance: usize,
    pub count: usize,
}

/// What is left to fetch.
#[derive(Clone, Copy)]
pub struct Ahead {
    at: usize,
    /// The end of this stretch.
    end: usize,
    /// How far apart the hints are.
    pace: usize,
    /// `count` is of the stretches after this one.
    stretches: Stretches,
    /// How often the loops have fetched, or would have.
    turns: usize,
}

thread_local! {
    static AHEAD: Cell<Ahead> = const { Cell::new(Ahead::NOTHING) };
}

impl Default for Ahead {
    fn default() -> Self {
        Self::NOTHING
    }
}

impl Ahead {
    const NOTHING: Self = Self {
        at: 0,
        end: 0,
        pace: 0,
        stretches: Stretches { first: 0, bytes: 0, distance: 0, count: 0 },
        turns: 0,
    };

    /// Has the coming loops fetch `next`, spread over as many turns as the last tile's loops took.
    #[inline]
    pub fn expect(next: Stretches) {
        let hints = 2 * AHEAD.get().turns;
        let pace = (next.bytes * next.count).div_ceil(hints.max(1)).min(LINE);
        // A line that a stretch shares with the data before it has been read with those.
        let at = next.first.wrapping_add(LINE - 1);
        let end = if next.count == 0 { at } else { at.wrapping_add(next.bytes) };
        let stretches = Stretches { count: next.count.saturating_sub(1), ..next };
        AHEAD.set(Self { at, end, pace, stretches, turns: 0 });
    }

    /// For a loop that will [`Self::fetch`] about `turns` times, and then [`Self::pause`].
    #[inline(always)]
    pub fn resume(turns: usize) -> Self {
        let ahead = AHEAD.get();
        Self { turns: ahead.turns.saturating_add(turns).min(1 << 30), ..ahead }
    }

    #[inline(always)]
    pub fn pause(self) {
        AHEAD.set(self);
    }

    /// One turn, for about every ten cycles of arithmetic.
    #[inline(always)]
    pub fn fetch(&mut self) {
        if self.at >= self.end {
            if self.stretches.count == 0 {
                return;
            }
            self.stretches.count -= 1;
            self.end = self.end.wrapping_add(self.stretches.distance);
            self.at = self.end.wrapping_sub(self.stretches.bytes);
        }
        for _ in 0..2 {
            #[cfg(target_arch = "x86_64")]
            super::avx2::hint(self.at);
            self.at = self.at.wrapping_add(self.pace);
        }
    }
}

/// The loop over a tile's rows: `0..count` in order, unrolled, and fetching ahead.
#[inline(always)]
pub fn sweep(count: usize, mut row: impl FnMut(usize)) {
    let (mut ahead, mut done) = (Ahead::resume(count / 4), 0);
    while count - done >= 4 {
        ahead.fetch();
        row(done);
        row(done + 1);
        row(done + 2);
        row(done + 3);
        done += 4;
    }
    ahead.pause();
    for last in done..count {
        row(last);
    }
}
