//! Lanes as plain arrays, which the compiler turns into SSE2 or NEON instructions.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{Lane, Mask};

/// `N` lanes. `FUSED` multiplies and adds with one rounding, which needs the native instructions.
#[derive(Clone, Copy)]
pub struct Pack<const N: usize, const FUSED: bool>([f64; N]);

/// All ones or all zeros, as vector comparisons give them.
#[derive(Clone, Copy)]
pub struct PackMask<const N: usize>(pub(super) [u64; N]);

macro_rules! binary {
    ([$($generics:tt)*] $type:ty: $name:ident $method:ident) => {
        impl<$($generics)*> $name for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}

binary!([const N: usize, const FUSED: bool] Pack<N, FUSED>: Add add);
binary!([const N: usize, const FUSED: bool] Pack<N, FUSED>: Sub sub);
binary!([const N: usize, const FUSED: bool] Pack<N, FUSED>: Mul mul);
binary!([const N: usize, const FUSED: bool] Pack<N, FUSED>: Div div);
binary!([const N: usize] PackMask<N>: BitAnd bitand);
binary!([const N: usize] PackMask<N>: BitOr bitor);
derived_operators!([const N: usize, const FUSED: bool] Pack<N, FUSED>);

impl<const N: usize, const FUSED: bool> Default for Pack<N, FUSED> {
    fn default() -> Self {
        Self::zero()
    }
}

impl<const N: usize, const FUSED: bool> Neg for Pack<N, FUSED> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(from_fn(|lane| -self.0[lane]))
    }
}

impl<const N: usize> Not for PackMask<N> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(from_fn(|lane| !self.0[lane]))
    }
}

impl<const N: usize> Mask for PackMask<N> {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self([u64::from(value).wrapping_neg(); N])
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        (0..N).map(|lane| (self.0[lane] as u32 & 1) << lane).sum()
    }
}

impl<const N: usize, const FUSED: bool> Lane for Pack<N, FUSED> {
    type Mask = PackMask<N>;
    type Each<T: Copy> = [T; N];
    const LANES: usize = N;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        let values = &values[..N];
        Self(from_fn(|lane| values[lane]))
    }

    #[inline(always)]
    fn store(self, into: &mut [f64]) {
        into[..N].copy_from_slice(&self.0);
    }

    #[inline(always)]
    fn each<T: Copy>(of_lane: impl FnMut(usize) -> T) -> [T; N] {
        from_fn(of_lane)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        if FUSED {
            Self(from_fn(
                #[inline(always)]
                |lane| self.0[lane].mul_add(factor.0[lane], term.0[lane]),
            ))
        } else {
            self * factor + term
        }
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        (-self).mul_add(factor, term)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(from_fn(|lane| self.0[lane].sqrt()))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(from_fn(|lane| self.0[lane].abs()))
    }

    #[inline(always)]
    fn gt(self, other: Self) -> PackMask<N> {
        PackMask(from_fn(|lane| u64::from(self.0[lane] > other.0[lane]).wrapping_neg()))
    }

    #[inline(always)]
    fn select(mask: PackMask<N>, yes: Self, no: Self) -> Self {
        Self(from_fn(|lane| if mask.0[lane] != 0 { yes.0[lane] } else { no.0[lane] }))
    }

    #[inline(always)]
    fn enter<Home, R>(work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if FUSED {
            return super::avx2::enter::<Home, R>(work);
        }
        super::out_of_line::<Home, R>(work)
    }
}
