//! Four lanes in one AVX2 register.
//!
//! Invariant of every `unsafe` block here: the processor has AVX2 and FMA. The types are private to
//! `simd`, and only the token in `dispatch.rs` hands them out. The architecture page gives the gain
//! over the portable lanes.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{Lane, Mask};

#[derive(Clone, Copy)]
pub struct Avx2(__m256d);

#[derive(Clone, Copy)]
pub struct Avx2Mask(__m256d);

#[inline(always)]
pub(super) fn enter<Home, R>(work: impl FnOnce() -> R) -> R {
    trait WithFeatures {
        #[target_feature(enable = "avx2,fma")]
        unsafe fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
    }
    impl<T> WithFeatures for T {}
    unsafe { Home::run(work) }
}

#[inline(always)]
pub(super) fn prefetch<T>(cells: &[T]) {
    let bytes = cells.as_ptr_range();
    let mut line = bytes.start.addr() & !63;
    while line < bytes.end.addr() {
        hint(line);
        line += 64;
    }
}

/// Asks for the line at any address to be brought into the cache.
#[inline(always)]
pub(super) fn hint(address: usize) {
    // SAFETY: a hint that every x86-64 processor takes, AVX2 or not, and that cannot fault.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(address)) }
}

intrinsic_operators!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
intrinsic_operators!(Avx2Mask: BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);
derived_operators!([] Avx2);

impl Avx2 {
    #[inline(always)]
    fn from_array(values: [f64; 4]) -> Self {
        Self(unsafe { std::mem::transmute::<[f64; 4], __m256d>(values) })
    }
}

impl Default for Avx2 {
    #[inline(always)]
    fn default() -> Self {
        Self::zero()
    }
}

impl Neg for Avx2 {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(unsafe { _mm256_xor_pd(self.0, Self::splat(-0.0).0) })
    }
}

impl Not for Avx2Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(unsafe { _mm256_xor_pd(self.0, Self::splat(true).0) })
    }
}

impl Mask for Avx2Mask {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self(Avx2::splat(f64::from_bits(if value { u64::MAX } else { 0 })).0)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        unsafe { _mm256_movemask_pd(self.0) as u32 }
    }
}

impl Lane for Avx2 {
    type Mask = Avx2Mask;
    type Each<T: Copy> = [T; 4];
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; 4])
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        let values = &values[..4];
        Self::from_array([values[0], values[1], values[2], values[3]])
    }

    #[inline(always)]
    fn store(self, into: &mut [f64]) {
        unsafe { _mm256_storeu_pd(into[..4].as_mut_ptr(), self.0) }
    }

    #[inline(always)]
    fn each<T: Copy>(mut of_lane: impl FnMut(usize) -> T) -> [T; 4] {
        [of_lane(0), of_lane(1), of_lane(2), of_lane(3)]
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(unsafe { _mm256_fmadd_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        Self(unsafe { _mm256_fnmadd_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(unsafe { _mm256_sqrt_pd(self.0) })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(unsafe { _mm256_andnot_pd(Self::splat(-0.0).0, self.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm256_max_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn gt(self, other: Self) -> Avx2Mask {
        Avx2Mask(unsafe { _mm256_cmp_pd::<_CMP_GT_OQ>(self.0, other.0) })
    }

    #[inline(always)]
    fn select(mask: Avx2Mask, yes: Self, no: Self) -> Self {
        Self(unsafe { _mm256_blendv_pd(no.0, yes.0, mask.0) })
    }

    #[inline(always)]
    fn enter<Home, R>(work: impl FnOnce() -> R) -> R {
        enter::<Home, R>(work)
    }

    intrinsic_bits!(
        _mm256_castpd_si256 _mm256_castsi256_pd _mm256_set1_epi64x
        _mm256_xor_si256 _mm256_add_epi64 _mm256_sllv_epi64 _mm256_srlv_epi64
    );

    #[inline(always)]
    fn unzip([a, b, c, d]: [&[f64; 2]; 4]) -> [Self; 2] {
        unsafe {
            let ac = _mm256_loadu2_m128d(c.as_ptr(), a.as_ptr());
            let bd = _mm256_loadu2_m128d(d.as_ptr(), b.as_ptr());
            [Self(_mm256_unpacklo_pd(ac, bd)), Self(_mm256_unpackhi_pd(ac, bd))]
        }
    }

    #[inline(always)]
    fn transpose([a, b, c, d]: [&[f64; 4]; 4]) -> [Self; 4] {
        // Half-register loads leave only shuffles within halves, which are the cheap ones.
        let [a, b, c, d] = [a.as_chunks().0, b.as_chunks().0, c.as_chunks().0, d.as_chunks().0];
        let [first, second] = Self::unzip([&a[0], &b[0], &c[0], &d[0]]);
        let [third, fourth] = Self::unzip([&a[1], &b[1], &c[1], &d[1]]);
        [first, second, third, fourth]
    }
}
