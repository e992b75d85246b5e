//! Numbers that hold one value from each of several series. Only this module knows instruction sets.
//!
//! No operation mixes lanes, and a backend's wide and narrow lanes round alike. So a series gets
//! the same bits whatever its neighbours are, and the driver may group series as it likes.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, IndexMut, Mul, Neg, Not, Sub, SubAssign};

/// Derives a lane's remaining operators from `+ - * /` between lanes.
macro_rules! derived_operators {
    ([$($generics:tt)*] $lane:ty) => {
        derived_operators!(@scalar [$($generics)*] $lane, Add add);
        derived_operators!(@scalar [$($generics)*] $lane, Sub sub);
        derived_operators!(@scalar [$($generics)*] $lane, Mul mul);
        derived_operators!(@scalar [$($generics)*] $lane, Div div);
        derived_operators!(@assign [$($generics)*] $lane, AddAssign add_assign +);
        derived_operators!(@assign [$($generics)*] $lane, SubAssign sub_assign -);
    };
    (@scalar [$($generics:tt)*] $lane:ty, $name:ident $method:ident) => {
        impl<$($generics)*> std::ops::$name<f64> for $lane {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                std::ops::$name::$method(self, <Self as $crate::simd::Lane>::splat(other))
            }
        }
    };
    (@assign [$($generics:tt)*] $lane:ty, $name:ident $method:ident $operator:tt) => {
        impl<$($generics)*> std::ops::$name for $lane {
            #[inline(always)]
            fn $method(&mut self, other: Self) {
                *self = *self $operator other;
            }
        }
    };
}

/// Operators that are one intrinsic each, under the invariant of the file that uses this.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsic_operators {
    ($type:ty: $($name:ident $method:ident $intrinsic:ident),*) => {$(
        impl $name for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}

/// A lane's methods on bits, from the intrinsics that cast, fill, add and shift integers.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsic_bits {
    ($to:ident $from:ident $fill:ident $xor:ident $add:ident $left:ident $right:ident) => {
        #[inline(always)]
        fn xor_bits(self, other: Self) -> Self {
            Self(unsafe { $from($xor($to(self.0), $to(other.0))) })
        }

        #[inline(always)]
        fn add_bits(self, other: Self) -> Self {
            Self(unsafe { $from($add($to(self.0), $to(other.0))) })
        }

        #[inline(always)]
        fn shift_left(self, places: u32) -> Self {
            Self(unsafe { $from($left($to(self.0), $fill(places.into()))) })
        }

        #[inline(always)]
        fn shift_right(self, places: u32) -> Self {
            Self(unsafe { $from($right($to(self.0), $fill(places.into()))) })
        }
    };
}

mod ahead;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dispatch;
mod portable;
mod precise;

pub use ahead::{Ahead, Stretches, sweep};
pub use dispatch::{
    Instructions, LaneType, OnLane, OnLanes, auto_vectorized, dispatch, force_portable,
    instructions, limit, native, width,
};
#[cfg(test)]
pub use dispatch::{TEST_LANES, TestLanes};
pub use precise::Precise;

/// Asks for `cells` to be brought into the cache.
#[inline(always)]
pub fn prefetch<T>(cells: &[T]) {
    #[cfg(target_arch = "x86_64")]
    avx2::prefetch(cells);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = cells;
}

/// Compiles an expression for a lane's instructions. A function that computes with lanes is either
/// `#[inline(always)]` or wraps its body in this; otherwise it is right, but ten times slower.
macro_rules! vectorized {
    ($lane:ty, $body:expr) => {
        $crate::simd::enter::<$lane, _, _>(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(crate) use vectorized;

#[inline(always)]
pub(crate) fn enter<L: Lane, F: FnOnce() -> R, R>(work: F) -> R {
    L::enter::<F, R>(work)
}

/// The `enter` of lanes that need no features. Copied into each caller, their code would double the
/// time of a build.
#[inline(always)]
fn out_of_line<Home, R>(work: impl FnOnce() -> R) -> R {
    trait Apart {
        #[inline(never)]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
    }
    impl<T> Apart for T {}
    Home::run(work)
}

/// One truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    fn splat(value: bool) -> Self;
    /// Lane `i` as bit `i`.
    fn bits(self) -> u32;

    #[inline(always)]
    fn holds(self, lane: usize) -> bool {
        self.bits() >> lane & 1 == 1
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

pub trait Lane:
    Copy
    + Default
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + AddAssign
    + SubAssign
{
    type Mask: Mask;
    /// An array with a place for each lane.
    type Each<T: Copy>: Copy + AsRef<[T]> + AsMut<[T]> + IndexMut<usize, Output = T>;
    const LANES: usize;
    /// Whether kernels are compiled to work on a tile while it is loaded.
    const FUSES: bool = Self::LANES >= 4;
    /// The most by which a sum of squares may cancel and still leave enough digits.
    const CANCELLATION: f64 = 1e5;
    /// The same, for what is left of a column after it was reduced value by value, where the
    /// error grows only with the square root.
    const REDUCTION: f64 = 1e10;

    fn splat(value: f64) -> Self;
    /// Takes the first `LANES` values.
    fn load(values: &[f64]) -> Self;
    /// Writes the first `LANES` places.
    fn store(self, into: &mut [f64]);
    fn each<T: Copy>(of_lane: impl FnMut(usize) -> T) -> Self::Each<T>;
    /// `self * factor + term`
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `term - self * factor`
    fn neg_mul_add(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    /// False where either side is NaN.
    fn gt(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// See [`vectorized`]. The code is compiled with the module that defines `Home`, so that the
    /// kernels are built in parallel, and a change to one leaves the others as they are.
    fn enter<Home, R>(work: impl FnOnce() -> R) -> R;

    #[inline(always)]
    fn from_fn(of_lane: impl FnMut(usize) -> f64) -> Self {
        Self::load(Self::each(of_lane).as_ref())
    }

    #[inline(always)]
    fn values(self) -> Self::Each<f64> {
        let mut values = Self::each(|_| 0.0);
        self.store(values.as_mut());
        values
    }

    /// Without any digits beyond a float's.
    #[inline(always)]
    fn rounded(self) -> Self {
        Self::load(self.values().as_ref())
    }

    /// Four rows from four values of each series.
    #[inline(always)]
    fn transpose(series: Self::Each<&[f64; 4]>) -> [Self; 4] {
        [
            Self::from_fn(|lane| series[lane][0]),
            Self::from_fn(|lane| series[lane][1]),
            Self::from_fn(|lane| series[lane][2]),
            Self::from_fn(|lane| series[lane][3]),
        ]
    }

    /// Two rows from two values of each series.
    #[inline(always)]
    fn unzip(series: Self::Each<&[f64; 2]>) -> [Self; 2] {
        [Self::from_fn(|lane| series[lane][0]), Self::from_fn(|lane| series[lane][1])]
    }

    /// This and the next three take each lane's bits for an unsigned integer.
    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        self.map_with(other, |a, b| f64::from_bits(a.to_bits() ^ b.to_bits()))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        self.map_with(other, |a, b| f64::from_bits(a.to_bits().wrapping_add(b.to_bits())))
    }

    #[inline(always)]
    fn shift_left(self, places: u32) -> Self {
        self.map(|a| f64::from_bits(a.to_bits() << places))
    }

    #[inline(always)]
    fn shift_right(self, places: u32) -> Self {
        self.map(|a| f64::from_bits(a.to_bits() >> places))
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn count(count: usize) -> Self {
        Self::splat(count as i64 as f64)
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    /// `other` where either side is NaN.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.gt(other), self, other)
    }

    /// NaN where `mask` is false.
    #[inline(always)]
    fn or_nan(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, Self::splat(f64::NAN))
    }

    /// Applies a scalar function, such as a logarithm, to each lane.
    #[inline(always)]
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        self.map_with(self, |value, _| function(value))
    }

    #[inline(always)]
    fn map_with(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let (mut values, others) = (self.values(), other.values());
        for lane in 0..Self::LANES {
            values[lane] = function(values[lane], others[lane]);
        }
        Self::load(values.as_ref())
    }
}

/// Each whole number that some lane holds, with the lanes that hold it. Lanes that chose different
/// lag orders are computed one order at a time, so that kernels need not mask their loops.
pub struct Distinct<L: Lane> {
    counts: L,
    left: L::Mask,
}

impl<L: Lane> Distinct<L> {
    #[inline(always)]
    pub fn new(counts: L) -> Self {
        Self { counts, left: counts.gt(L::splat(-1.0)) }
    }
}

impl<L: Lane> Iterator for Distinct<L> {
    type Item = (usize, L::Mask);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let count =
            *self.counts.values().as_ref().get(self.left.bits().trailing_zeros() as usize)?;
        let lanes = self.left & !(self.counts - count).abs().gt(L::zero());
        self.left = self.left & !lanes;
        Some((count as usize, lanes))
    }
}
