//! Eight lanes in one AVX-512 register. Each operation rounds as its AVX2 twin does.
//!
//! Invariant of every `unsafe` block here: the processor has AVX-512 F, DQ and VL, and so AVX2 and
//! FMA. The types are private to `simd`, and only the token in `dispatch.rs` hands them out.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{Lane, Mask};

#[derive(Clone, Copy)]
pub struct Avx512(__m512d);

#[derive(Clone, Copy)]
pub struct Avx512Mask(__mmask8);

intrinsic_operators!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);
intrinsic_operators!(Avx512Mask: BitAnd bitand _kand_mask8, BitOr bitor _kor_mask8);
derived_operators!([] Avx512);

impl Avx512 {
    #[inline(always)]
    fn from_array(values: [f64; 8]) -> Self {
        Self(unsafe { std::mem::transmute::<[f64; 8], __m512d>(values) })
    }

    #[inline(always)]
    fn from_quarters([a, b, c, d]: [&[f64; 2]; 4]) -> Self {
        unsafe {
            let low = _mm256_loadu2_m128d(b.as_ptr(), a.as_ptr());
            let high = _mm256_loadu2_m128d(d.as_ptr(), c.as_ptr());
            Self(_mm512_insertf64x4::<1>(_mm512_castpd256_pd512(low), high))
        }
    }

    #[inline(always)]
    fn from_halves(low: &[f64; 4], high: &[f64; 4]) -> Self {
        unsafe {
            let (low, high) = (_mm256_loadu_pd(low.as_ptr()), _mm256_loadu_pd(high.as_ptr()));
            Self(_mm512_insertf64x4::<1>(_mm512_castpd256_pd512(low), high))
        }
    }
}

impl Default for Avx512 {
    #[inline(always)]
    fn default() -> Self {
        Self::zero()
    }
}

impl Neg for Avx512 {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(unsafe { _mm512_xor_pd(self.0, Self::splat(-0.0).0) })
    }
}

impl Not for Avx512Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Mask for Avx512Mask {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self(if value { u8::MAX } else { 0 })
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.0.into()
    }
}

impl Lane for Avx512 {
    type Mask = Avx512Mask;
    type Each<T: Copy> = [T; 8];
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; 8])
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        Self(unsafe { _mm512_loadu_pd(values[..8].as_ptr()) })
    }

    #[inline(always)]
    fn store(self, into: &mut [f64]) {
        unsafe { _mm512_storeu_pd(into[..8].as_mut_ptr(), self.0) }
    }

    #[inline(always)]
    fn each<T: Copy>(mut of: impl FnMut(usize) -> T) -> [T; 8] {
        [of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)]
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(unsafe { _mm512_fmadd_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        Self(unsafe { _mm512_fnmadd_pd(self.0, factor.0, term.0) })
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(unsafe { _mm512_sqrt_pd(self.0) })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(unsafe { _mm512_abs_pd(self.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm512_max_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn gt(self, other: Self) -> Avx512Mask {
        Avx512Mask(unsafe { _mm512_cmp_pd_mask::<_CMP_GT_OQ>(self.0, other.0) })
    }

    #[inline(always)]
    fn select(mask: Avx512Mask, yes: Self, no: Self) -> Self {
        Self(unsafe { _mm512_mask_blend_pd(mask.0, no.0, yes.0) })
    }

    #[inline(always)]
    fn enter<Home, R>(work: impl FnOnce() -> R) -> R {
        trait WithFeatures {
            #[target_feature(enable = "avx512f,avx512dq,avx512vl")]
            unsafe fn run<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
        }
        impl<T> WithFeatures for T {}
        unsafe { Home::run(work) }
    }

    intrinsic_bits!(
        _mm512_castpd_si512 _mm512_castsi512_pd _mm512_set1_epi64
        _mm512_xor_si512 _mm512_add_epi64 _mm512_sllv_epi64 _mm512_srlv_epi64
    );

    #[inline(always)]
    fn unzip([a, b, c, d, e, f, g, h]: [&[f64; 2]; 8]) -> [Self; 2] {
        let (even, odd) =
            (Self::from_quarters([a, c, e, g]).0, Self::from_quarters([b, d, f, h]).0);
        unsafe { [Self(_mm512_unpacklo_pd(even, odd)), Self(_mm512_unpackhi_pd(even, odd))] }
    }

    #[inline(always)]
    fn transpose([a, b, c, d, e, f, g, h]: [&[f64; 4]; 8]) -> [Self; 4] {
        let (ac, bd) = (Self::from_halves(a, c).0, Self::from_halves(b, d).0);
        let (eg, fh) = (Self::from_halves(e, g).0, Self::from_halves(f, h).0);
        unsafe {
            // Each quarter of these holds two series at one time.
            let even = (_mm512_unpacklo_pd(ac, bd), _mm512_unpacklo_pd(eg, fh));
            let odd = (_mm512_unpackhi_pd(ac, bd), _mm512_unpackhi_pd(eg, fh));
            [
                Self(_mm512_shuffle_f64x2::<0b10_00_10_00>(even.0, even.1)),
                Self(_mm512_shuffle_f64x2::<0b10_00_10_00>(odd.0, odd.1)),
                Self(_mm512_shuffle_f64x2::<0b11_01_11_01>(even.0, even.1)),
                Self(_mm512_shuffle_f64x2::<0b11_01_11_01>(odd.0, odd.1)),
            ]
        }
    }
}
