//! Where a slope passes through zero, by false position (Anderson and Björck 1973).

use crate::simd::{Lane, Mask};

const TOLERANCE: f64 = 1e-11;
const MOST_STEPS: usize = 80;

/// A place, and a function's slope there.
#[derive(Clone, Copy, Default)]
pub struct Sloped<L> {
    pub at: L,
    pub slope: L,
}

impl<L: Lane> Sloped<L> {
    #[inline(always)]
    pub fn select(mask: L::Mask, yes: Self, no: Self) -> Self {
        Self { at: L::select(mask, yes.at, no.at), slope: L::select(mask, yes.slope, no.slope) }
    }
}

/// The zero between two places whose slopes differ in sign. Lanes that are not `open` get `latest`.
/// `slope` must depend on its argument alone, since a lane that is done waits for the others.
#[inline(always)]
pub fn zero_between<L: Lane>(
    mut other: Sloped<L>,
    mut latest: Sloped<L>,
    mut open: L::Mask,
    stopped: &dyn Fn() -> bool,
    mut slope: impl FnMut(L) -> L,
) -> L {
    for _ in 0..MOST_STEPS {
        let share = latest.slope / (latest.slope - other.slope);
        let within = share.gt(L::splat(-f64::MIN_POSITIVE)) & !share.gt(L::splat(1.0));
        let step = (other.at - latest.at) * L::select(within, share, L::splat(0.5));
        let at = L::select(open, latest.at + step, latest.at);
        open = open & step.abs().gt(L::splat(TOLERANCE));
        if !open.any() || stopped() {
            return at;
        }
        let next = Sloped { at, slope: slope(at) };
        // An end that stays is given less weight, or it would stay for ever.
        let kept = L::splat(1.0) - next.slope / latest.slope;
        other.slope = other.slope * L::select(kept.gt(L::zero()), kept, L::splat(0.5));
        other = Sloped::select(kept.gt(L::splat(1.0)), latest, other);
        latest = next;
    }
    latest.at
}
