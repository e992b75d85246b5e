//! The one place that chooses lanes. Nothing outside `simd` can name a native lane: code gets one
//! only as a type parameter, from a [`Proven`] token.

use std::any::TypeId;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

use super::portable::Pack;
use super::{Lane, Precise};

#[cfg(target_arch = "x86_64")]
type Four = super::avx2::Avx2;
#[cfg(target_arch = "x86_64")]
type Eight = super::avx512::Avx512;
#[cfg(not(target_arch = "x86_64"))]
type Four = Pack<4, true>;
#[cfg(not(target_arch = "x86_64"))]
type Eight = Four;
type One = Pack<1, true>;
/// Two lanes cost what one does on any 64-bit processor, and every further type of lane is one more
/// copy of each kernel to compile.
type Portable = Pack<2, false>;

/// Work that can be done on any lanes.
pub trait OnLanes: Sized {
    type Output;
    /// `Narrow` is for a series that goes alone, and rounds as `Wide` does.
    fn run<Wide: Lane, Narrow: Lane>(self) -> Self::Output;

    /// For work that has a use for `Middle`, which rounds alike too and has at most four lanes.
    fn run_with_middle<Wide: Lane, Middle: Lane, Narrow: Lane>(self) -> Self::Output {
        self.run::<Wide, Narrow>()
    }
}

/// From the least to the most that a processor can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Instructions {
    Portable,
    /// Vectors and fused multiply-add: AVX2, or NEON.
    Fused,
    Avx512,
}

impl Instructions {
    /// As `UNITROOT_SIMD` spells them.
    pub const WORDS: [(&str, Self); 3] = [
        ("portable", Self::Portable),
        (if cfg!(target_arch = "x86_64") { "avx2" } else { "neon" }, Self::Fused),
        ("avx512", Self::Avx512),
    ];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

/// Proof that the processor has these instructions.
#[derive(Clone, Copy)]
struct Proven(Instructions);

impl Proven {
    #[inline]
    #[cfg(target_arch = "x86_64")]
    fn detect() -> Self {
        let fused = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        let eight = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        Self(match (fused, eight) {
            (true, true) => Instructions::Avx512,
            (true, false) => Instructions::Fused,
            (false, _) => Instructions::Portable,
        })
    }

    /// NEON, fused multiply-add included, is part of every 64-bit Arm processor.
    #[inline]
    #[cfg(not(target_arch = "x86_64"))]
    fn detect() -> Self {
        Self(if cfg!(target_arch = "aarch64") {
            Instructions::Fused
        } else {
            Instructions::Portable
        })
    }

    fn allowed() -> Self {
        let most = Instructions::WORDS[usize::from(LIMIT.load(Ordering::Relaxed))].1;
        Self(Self::detect().0.min(most).min(*LIMIT_OF_ENVIRONMENT))
    }

    fn start<T: OnLanes>(self, work: T) -> T::Output {
        match self.0 {
            Instructions::Avx512 => work.run_with_middle::<Eight, Four, One>(),
            Instructions::Fused => work.run_with_middle::<Four, Four, One>(),
            Instructions::Portable => work.run_with_middle::<Portable, Portable, Portable>(),
        }
    }
}

static LIMIT: AtomicU8 = AtomicU8::new(Instructions::Avx512 as u8);

static LIMIT_OF_ENVIRONMENT: LazyLock<Instructions> = LazyLock::new(|| {
    let given = std::env::var("UNITROOT_SIMD").unwrap_or_default();
    let named = Instructions::WORDS.iter().find(|(word, _)| given.eq_ignore_ascii_case(word));
    named.map_or(Instructions::Avx512, |named| named.1)
});

/// Does `work` on the best lanes at hand.
pub fn dispatch<T: OnLanes>(work: T) -> T::Output {
    #[cfg(test)]
    match TEST_LANES.get() {
        Some(TestLanes::PortableEight) => {
            return work.run_with_middle::<Pack<8, false>, Portable, Portable>();
        }
        Some(TestLanes::AtMost(most)) => return Proven(Proven::detect().0.min(most)).start(work),
        None => {}
    }
    Proven::allowed().start(work)
}

#[cfg(test)]
#[derive(Clone, Copy)]
pub enum TestLanes {
    AtMost(Instructions),
    /// So that eight lanes are tested on any processor.
    PortableEight,
}

#[cfg(test)]
thread_local! {
    /// Chooses this thread's lanes.
    pub static TEST_LANES: std::cell::Cell<Option<TestLanes>> = const { std::cell::Cell::new(None) };
}

/// Work for one type of lane, which a [`LaneType`] gives.
pub trait OnLane {
    type Output;
    fn run<L: Lane>(self) -> Self::Output;
}

/// A type of lane as a value, to pass where a type parameter cannot go: through a trait object.
/// Only code that has been given the lane can make one, so it carries the token's proof.
#[derive(Clone, Copy)]
pub struct LaneType(TypeId);

impl LaneType {
    pub fn of<L: Lane>() -> Self {
        Self(TypeId::of::<L>())
    }

    pub fn start<T: OnLane>(self, work: T) -> T::Output {
        match self.0 {
            id if id == TypeId::of::<Eight>() => work.run::<Eight>(),
            id if id == TypeId::of::<Four>() => work.run::<Four>(),
            id if id == TypeId::of::<One>() => work.run::<One>(),
            id if id == TypeId::of::<Portable>() => work.run::<Portable>(),
            #[cfg(test)]
            id if id == TypeId::of::<Pack<8, false>>() => work.run::<Pack<8, false>>(),
            _ => work.run::<Precise>(),
        }
    }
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

/// Those that [`dispatch`] uses.
pub fn instructions() -> Instructions {
    Proven::allowed().0
}

/// Whether the native lanes run on this processor and have not been turned off.
pub fn native() -> bool {
    instructions() != Instructions::Portable
}

/// For benchmarks and tests. The processor and `UNITROOT_SIMD` may allow less.
pub fn limit(most: Instructions) {
    LIMIT.store(most as u8, Ordering::Relaxed);
}

pub fn force_portable(portable: bool) {
    limit(if portable { Instructions::Portable } else { Instructions::Avx512 });
}

/// Runs plain loops with vector instructions. For work whose rounding they cannot change.
#[inline(always)]
pub fn auto_vectorized<R>(work: impl FnOnce() -> R) -> R {
    match Proven::detect().0 {
        Instructions::Portable => work(),
        _ => super::enter::<Four, _, R>(work),
    }
}
