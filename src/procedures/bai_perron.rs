//! Bai and Perron (2003): the partitions with the least squares, by dynamic programming, and the
//! number of breaks by BIC.
//!
//! The least residual sum of squares is the most explained, which running sums give for any
//! segment. No table of segments is kept: the winning dates are found again on the way back.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::memory::sized;
use crate::options::{Checked, MOST_HORIZON, Options};
use crate::regress::{RunningSums, middle, spread};
use crate::simd::{Distinct, Lane, Mask};

const POSITIONS: List = List(0);
/// The first and the last position of each segment.
const BOUNDS: List = List(1);
/// Each segment's fitted value at its first position.
const LEVELS: List = List(2);
const SLOPES: List = List(3);

/// Partitions whose sums of squares differ by less than this share are tied, whatever the rounding.
const TIED: f64 = 1e-10;

#[derive(Debug)]
pub struct BaiPerron {
    trend: Trend,
    trim: f64,
    max_breaks: Option<usize>,
}

#[derive(Default)]
pub struct Workspace<L> {
    segments: Segments<L>,
    /// By the number of breaks and then by `end`, the most that is explained of the values before.
    best: Vec<L>,
    /// What the segment from each start explains, for one end.
    last: Vec<L>,
}

#[derive(Default)]
struct Segments<L> {
    sums: RunningSums<L>,
    /// By a segment's length, one over the sums of squares of its constant and its centred trend.
    weights: Vec<[L; 2]>,
    sloped: bool,
}

impl BaiPerron {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            trim: options.get("trim")?.share(0.5)?,
            max_breaks: options.get("max_breaks")?.optional_whole(0, MOST_HORIZON)?,
        })
    }

    /// The shortest segment and the most breaks; none if a segment would fit exactly.
    fn room(&self, length: usize) -> Option<(usize, usize)> {
        let shortest = (self.trim * length as f64) as usize;
        let most = || (length.div_ceil(shortest) - 2).min(self.max_breaks.unwrap_or(usize::MAX));
        (shortest > self.trend.terms()).then(|| (shortest, most()))
    }
}

impl Kernel for BaiPerron {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::new("breaks", Kind::Integer),
                Field::number("ssr"),
                Field::position("positions").list(),
                Field::position("bounds").list(),
                Field::number("levels").list(),
                Field::number("slopes").list(),
            ],
            depends_on_level: true,
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let (most, length) = (self.room(length).map_or(0, |(_, most)| most), length as f64);
        if most < 2 { length } else { length + length * length * (most + 6) as f64 / 200.0 }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Workspace<L>, out: &mut Output<L>) {
        let length = tile.values.len();
        let Some((shortest, most)) = self.room(length) else { return out.too_short() };
        workspace.segments.prepare(tile.values, self.trend);
        if !workspace.partition(length, shortest, most, tile.stopped) {
            return;
        }
        let (total, count) = (workspace.segments.sums.squares, length as f64);
        let exact_fit = (total / L::CANCELLATION).max(tile.floor(length));
        let penalty = (self.trend.terms() + 1) as f64 * count.ln();
        let (mut least, mut chosen, mut ssr) = (L::splat(f64::MAX), L::zero(), total);
        for breaks in 0..=most {
            let own = total - workspace.best[breaks * (length + 1) + length];
            out.require(own.gt(exact_fit));
            let bic = (own * (TAU / count)).map(f64::ln) * count + penalty * (breaks + 1) as f64;
            let better = least.gt(bic);
            least = L::select(better, bic, least);
            chosen = L::select(better, L::count(breaks), chosen);
            ssr = L::select(better, own, ssr);
        }
        let bic = least + (L::splat(1.0) - tile.scale.map(f64::ln) * 2.0) * count;
        out.report(0, length, [bic, chosen, ssr / tile.scale / tile.scale]);

        // Each lane walks back from the end, and joins in at its own number of breaks.
        let mut ends = L::count(length);
        for segment in (0..=most).rev() {
            for (end, lanes) in Distinct::new(ends.or_nan(chosen.gt(L::count(segment) - 0.5))) {
                let starts = workspace.last_break(length, shortest, segment, end, ssr * TIED);
                ends = L::select(lanes, starts, ends);
                for (start, lanes) in Distinct::new(starts.or_nan(lanes)) {
                    out.focus(lanes);
                    workspace.segments.report(segment, start..end, tile.scale, out);
                }
            }
        }
    }
}

impl<L: Lane> Workspace<L> {
    /// Fills `best`, unless the work is stopped.
    #[inline(always)]
    fn partition(
        &mut self,
        length: usize,
        shortest: usize,
        most: usize,
        stopped: &dyn Fn() -> bool,
    ) -> bool {
        let width = length + 1;
        let (best, last) =
            (sized(&mut self.best, (most + 1) * width), sized(&mut self.last, width));
        let mut unasked = 0;
        for end in (shortest..=length - shortest).chain([length]) {
            best[end] = self.segments.explained(0..end);
            // Before the series' end, one more break is still to come.
            let room = (end / shortest - 1).min(most.saturating_sub(usize::from(end < length)));
            if room == 0 {
                continue;
            }
            let stop = end + 1 - shortest;
            for start in shortest..stop {
                last[start] = self.segments.explained(start..end);
            }
            for breaks in 1..=room {
                let starts = breaks * shortest..stop;
                let earlier = &best[(breaks - 1) * width..][starts.clone()];
                best[breaks * width + end] = largest_sum(earlier, &last[starts]);
            }
            unasked += room * stop;
            if unasked > 1 << 18 {
                if stopped() {
                    return false;
                }
                unasked = 0;
            }
        }
        true
    }

    /// The earliest start of the last segment in the best partition of the values before `end`.
    #[inline(always)]
    fn last_break(&self, length: usize, shortest: usize, breaks: usize, end: usize, tie: L) -> L {
        if breaks == 0 {
            return L::zero();
        }
        let earlier = &self.best[(breaks - 1) * (length + 1)..];
        let (enough, first) = (earlier[length + 1 + end] - tie, breaks * shortest);
        let (mut found, mut open) = (L::count(first), L::Mask::splat(true));
        for start in first..=end - shortest {
            let reaches = open & !enough.gt(earlier[start] + self.segments.explained(start..end));
            found = L::select(reaches, L::count(start), found);
            open = open & !reaches;
        }
        found
    }
}

impl<L: Lane> Segments<L> {
    #[inline(always)]
    fn prepare(&mut self, values: &[L], trend: Trend) {
        self.sums.prepare(values, trend);
        self.sloped = trend == Trend::Linear;
        let known = self.weights.len().max(2);
        for (count, own) in
            sized(&mut self.weights, values.len() + 1).iter_mut().enumerate().skip(known)
        {
            *own = [L::count(count).recip(), spread::<L>(count).recip()];
        }
    }

    #[inline(always)]
    fn explained(&self, times: Range<usize>) -> L {
        let [of_mean, of_slope] = self.weights[times.end - times.start];
        let by_mean = self.sums.sum(times.clone()).square() * of_mean;
        if !self.sloped {
            return by_mean;
        }
        self.sums.moment(times.clone(), middle(&times)).square().mul_add(of_slope, by_mean)
    }

    #[inline(always)]
    fn report(&self, segment: usize, times: Range<usize>, scale: L, out: &mut Output<L>) {
        let ([of_mean, of_slope], middle) = (self.weights[times.len()], middle(&times));
        let tilt = self.sums.moment(times.clone(), middle) * of_slope;
        let slope = if self.sloped { tilt } else { L::zero() };
        let level = self.sums.sum(times.clone()) * of_mean - slope * (middle - times.start as f64);
        if segment > 0 {
            out.set(POSITIONS, segment - 1, L::count(times.start));
        }
        out.set(BOUNDS, 2 * segment, L::count(times.start));
        out.set(BOUNDS, 2 * segment + 1, L::count(times.end - 1));
        out.set(LEVELS, segment, (level + self.sums.line.at(times.start)) / scale);
        out.set(SLOPES, segment, (slope + self.sums.line.slope) / scale);
    }
}

/// Of terms that are not negative. Four interleaved maxima hide the latency of comparing.
#[inline(always)]
fn largest_sum<L: Lane>(left: &[L], right: &[L]) -> L {
    let ((lefts, left), (rights, right)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut largest = [L::zero(); 4];
    for (left, right) in lefts.iter().zip(rights) {
        for phase in 0..4 {
            largest[phase] = (left[phase] + right[phase]).max(largest[phase]);
        }
    }
    for (&left, &right) in left.iter().zip(right) {
        largest[0] = (left + right).max(largest[0]);
    }
    largest[0].max(largest[1]).max(largest[2].max(largest[3]))
}
