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

/// The most stretches that may lie at any distances.
const SCATTERED: usize = 8;

/// From the end of a stretch to the end of the next, by the number left after that, over and over.
type Jumps = [Cell<usize>; SCATTERED];

/// What is left to fetch.
#[derive(Clone, Copy)]
pub struct Ahead {
    at: usize,
    /// The end of this stretch.
    end: usize,
    /// How far apart the hints are.
    pace: usize,
    bytes: usize,
    /// The stretches after this one.
    left: usize,
    /// This thread's [`JUMPS`], if any stretch is left. Asking for it in a loop would be a call, and
    /// empty the registers.
    jumps: *const Jumps,
    /// How often the loops have fetched, or would have.
    turns: usize,
}

thread_local! {
    static AHEAD: Cell<Ahead> = const { Cell::new(Ahead::NOTHING) };
    static JUMPS: Jumps = const { [const { Cell::new(0) }; SCATTERED] };
}

impl Ahead {
    const NOTHING: Self =
        Self { at: 0, end: 0, pace: 0, bytes: 0, left: 0, jumps: std::ptr::null(), turns: 0 };

    /// Has the coming loops fetch `next`, spread over as many turns as the last tile's loops took.
    #[inline]
    pub fn expect(next: Stretches) {
        Self::start(next.first, next.bytes, next.count, [next.distance; SCATTERED]);
    }

    /// The same for a few stretches of `bytes` that start anywhere.
    pub fn expect_each(starts: impl ExactSizeIterator<Item = usize>, bytes: usize) {
        let (count, mut jumps) = (starts.len().min(SCATTERED), [0; SCATTERED]);
        let mut earlier = 0;
        for (jump, start) in jumps[..count].iter_mut().rev().zip(starts) {
            (*jump, earlier) = (start.wrapping_sub(earlier), start);
        }
        // These share no line with data that has been read.
        Self::start(jumps[count.max(1) - 1].wrapping_sub(LINE - 1), bytes + LINE, count, jumps);
    }

    #[inline]
    fn start(first: usize, bytes: usize, count: usize, distances: [usize; SCATTERED]) {
        let hints = 2 * AHEAD.get().turns;
        let pace = (bytes * count).div_ceil(hints.max(1)).min(LINE);
        // A line that a stretch shares with the data before it has been read with those.
        let at = first.wrapping_add(LINE - 1);
        let end = if count == 0 { at } else { at.wrapping_add(bytes) };
        let jumps = JUMPS.with(|jumps| {
            jumps.iter().zip(distances).for_each(|(jump, distance)| jump.set(distance));
            std::ptr::from_ref(jumps)
        });
        AHEAD.set(Self { at, end, pace, bytes, left: count.saturating_sub(1), jumps, turns: 0 });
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
            if self.left == 0 {
                return;
            }
            self.left -= 1;
            // SAFETY: only `start` leaves stretches, and it sets the pointer. The cells have no
            // destructor, so they last as long as the thread, which a raw pointer cannot leave.
            let jumps = unsafe { &*self.jumps };
            self.end = self.end.wrapping_add(jumps[self.left % SCATTERED].get());
            self.at = self.end.wrapping_sub(self.bytes);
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
    let mut ahead = Ahead::resume(count / 4);
    for block in 0..count / 4 {
        ahead.fetch();
        for phase in 0..4 {
            let number = 4 * block + phase;
            // SAFETY: it is below 4 × (count / 4). Knowing so spares the rows their bounds checks.
            unsafe { std::hint::assert_unchecked(number < count) };
            row(number);
        }
    }
    ahead.pause();
    for last in count / 4 * 4..count {
        row(last);
    }
}
