//! The one place that chooses lanes. Nothing outside `simd` can name a native lane: code gets one
//! only as a type parameter, from a [`Native`] token.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Lane;
use super::portable::Pack;

#[cfg(target_arch = "x86_64")]
type NativeWide = super::avx2::Avx2;
#[cfg(not(target_arch = "x86_64"))]
type NativeWide = Pack<4, true>;

/// Work that can be done on any lanes.
pub trait OnLanes {
    type Output;
    /// `Narrow` holds one series, and rounds as `Wide` does.
    fn run<Wide: Lane, Narrow: Lane>(self) -> Self::Output;
}

/// Proof that the processor has vector and fused instructions.
#[derive(Clone, Copy)]
struct Native(());

impl Native {
    #[inline]
    fn detect() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        let present = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        // NEON, fused multiply-add included, is part of every 64-bit Arm processor.
        #[cfg(not(target_arch = "x86_64"))]
        let present = cfg!(target_arch = "aarch64");
        present.then_some(Self(()))
    }

    fn allowed() -> Option<Self> {
        Self::detect().filter(|_| !PORTABLE.load(Ordering::Relaxed))
    }

    fn start<T: OnLanes>(self, work: T) -> T::Output {
        work.run::<NativeWide, Pack<1, true>>()
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        super::enter::<NativeWide, _, R>(work)
    }
}

static PORTABLE: LazyLock<AtomicBool> = LazyLock::new(|| {
    AtomicBool::new(std::env::var("UNITROOT_SIMD").is_ok_and(|name| name == "portable"))
});

/// Does `work` on the best lanes at hand.
pub fn dispatch<T: OnLanes>(work: T) -> T::Output {
    #[cfg(test)]
    match PORTABLE_WIDTH.get() {
        Some(8) => return work.run::<Pack<8, false>, Pack<1, false>>(),
        Some(_) => return work.run::<Pack<4, false>, Pack<1, false>>(),
        None => {}
    }
    match Native::allowed() {
        Some(native) => native.start(work),
        None => work.run::<Pack<4, false>, Pack<1, false>>(),
    }
}

#[cfg(test)]
thread_local! {
    /// Puts this thread on portable lanes, 4 or 8 wide.
    pub static PORTABLE_WIDTH: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

/// The series in the wide lane that [`dispatch`] chooses.
pub fn width() -> usize {
    struct Width;
    impl OnLanes for Width {
        type Output = usize;
        fn run<Wide: Lane, Narrow: Lane>(self) -> usize {
            Wide::LANES
        }
    }
    dispatch(Width)
}

/// Whether the native lanes run on this processor and have not been turned off.
pub fn native() -> bool {
    Native::allowed().is_some()
}

pub fn force_portable(portable: bool) {
    PORTABLE.store(portable, Ordering::Relaxed);
}

/// Runs plain loops with the best instructions at hand. For work whose rounding they cannot change.
#[inline(always)]
pub fn auto_vectorized<R>(work: impl FnOnce() -> R) -> R {
    match Native::detect() {
        Some(native) => native.enter(work),
        None => work(),
    }
}
