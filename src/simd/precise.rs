//! One lane of about 32 digits: the unevaluated sum of two floats (Dekker 1971).
//!
//! A series whose normal equations cancel too far in 16 digits goes through the same kernel again
//! with this lane. Squaring the condition number then costs nothing that QR in 16 digits would keep.
//! Its arithmetic is called, not inlined: a copy in every formula would be a third of the build.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::portable::PackMask;
use super::{Lane, Mask};

#[derive(Clone, Copy, Default)]
pub struct Precise {
    high: f64,
    low: f64,
}

impl Precise {
    /// `a + b` exactly.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// `large + small` exactly.
    #[inline(always)]
    fn ordered_sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// The error is about 10⁻³² of the product and the term, as the product's own must be.
    #[inline(always)]
    fn times_plus(self, other: Self, term: Self) -> Self {
        let high = self.high * other.high;
        let error = self.high.mul_add(other.high, -high);
        let low = error + (self.high * other.low + self.low * other.high);
        let highs = Self::sum(high, term.high);
        Self::ordered_sum(highs.high, highs.low + (low + term.low))
    }
}

impl Add for Precise {
    type Output = Self;
    #[inline(never)]
    fn add(self, other: Self) -> Self {
        let (highs, lows) = (Self::sum(self.high, other.high), Self::sum(self.low, other.low));
        let partial = Self::ordered_sum(highs.high, highs.low + lows.high);
        Self::ordered_sum(partial.high, partial.low + lows.low)
    }
}

impl Neg for Precise {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for Precise {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Precise {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.mul_add(other, Self::default())
    }
}

impl Div for Precise {
    type Output = Self;
    #[inline(never)]
    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        Self::ordered_sum(first, (self - other * first).high / other.high)
    }
}

derived_operators!([] Precise);

impl Lane for Precise {
    type Mask = PackMask<1>;
    type Each<T: Copy> = [T; 1];
    const LANES: usize = 1;
    const CANCELLATION: f64 = 1e24;
    /// What is left is then the data's own rounding rather than ours.
    const REDUCTION: f64 = 1e24;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self { high: value, low: 0.0 }
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        Self::splat(values[0])
    }

    #[inline(always)]
    fn store(self, into: &mut [f64]) {
        into[0] = self.high;
    }

    #[inline(always)]
    fn each<T: Copy>(mut of_lane: impl FnMut(usize) -> T) -> [T; 1] {
        [of_lane(0)]
    }

    #[inline(never)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("fma") {
            #[target_feature(enable = "fma")]
            fn fused(a: Precise, b: Precise, term: Precise) -> Precise {
                a.times_plus(b, term)
            }
            // SAFETY: the processor has the instruction. It gives the bits of the library's call.
            return unsafe { fused(self, factor, term) };
        }
        self.times_plus(factor, term)
    }

    #[inline]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        (-self).mul_add(factor, term)
    }

    #[inline(never)]
    fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        if !root.is_normal() {
            return Self::splat(root);
        }
        Self::ordered_sum(root, (self - Self::splat(root).square()).high / (2.0 * root))
    }

    #[inline]
    fn abs(self) -> Self {
        if self.high < 0.0 { -self } else { self }
    }

    #[inline]
    fn gt(self, other: Self) -> PackMask<1> {
        Mask::splat(self.high > other.high || (self.high == other.high && self.low > other.low))
    }

    #[inline]
    fn select(mask: PackMask<1>, yes: Self, no: Self) -> Self {
        if mask.any() { yes } else { no }
    }

    #[inline(always)]
    fn enter<Home, R>(work: impl FnOnce() -> R) -> R {
        super::out_of_line::<Home, R>(work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_a_float_rounds_away() {
        let big = Precise::splat(1e15) + 0.001;
        let left = big.square() - Precise::splat(1e15).square();
        assert!((left.high / 2e12 - 1.0).abs() < 1e-12);
        assert!((Precise::splat(2.0).sqrt().square() - 2.0).high.abs() < 1e-30);
        assert!((Precise::splat(3.0).recip() * 3.0 - 1.0).high.abs() < 1e-30);
    }
}
