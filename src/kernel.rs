//! What a test implements: one tile of series in, their statistics out.

use crate::distributions::{Law, Tail};
use crate::simd::{Lane, Mask, WIDTH};

/// Series of one length, two or more, with time along the slice. All values are finite and of a
/// safe magnitude.
#[derive(Clone, Copy)]
pub struct Tile<'a, L> {
    pub values: &'a [L],
    /// The rounding in a value; see [`crate::panel::Rounding::noise`].
    pub noise: L,
    /// The same as a share of a value's magnitude, and a part that does not depend on that.
    pub rounding: [L; 2],
    /// The power of two that the data were multiplied by.
    pub scale: L,
    /// Long loops ask this now and then, and give up when it is true.
    pub stopped: &'a dyn Fn() -> bool,
}

impl<L: Lane> Tile<'_, L> {
    /// A sum of `rows` squares that is no more than this may be nothing but rounding.
    #[inline(always)]
    pub fn floor(&self, rows: usize) -> L {
        self.noise.square() * L::count(rows)
    }

    /// The same for rows of values up to `peak` in magnitude. The first rows of a series that grows
    /// a millionfold have far less rounding than its mean suggests.
    #[inline(always)]
    pub fn floor_below(&self, peak: L, rows: usize) -> L {
        peak.mul_add(self.rounding[0], self.rounding[1]).square() * L::count(rows)
    }
}

pub trait Kernel: Send + Sync {
    /// Buffers that a thread keeps from tile to tile.
    type Workspace<L: Lane>: Default;

    fn describe(&self) -> Description;

    /// Must be `#[inline(always)]`, to be compiled for the lane's instructions.
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>);
}

pub struct Description {
    /// The outputs after the statistic.
    pub fields: &'static [&'static str],
    pub tail: Tail,
    pub law: Option<Box<dyn Law>>,
    /// Whether adding a constant to a series can change the result.
    pub depends_on_level: bool,
    /// The largest lag, horizon or window that stays fixed as series grow.
    pub reach: usize,
    /// Whether the work grows with the square of the length.
    pub quadratic: bool,
}

impl Description {
    pub fn new(tail: Tail) -> Self {
        Self { fields: &[], tail, law: None, depends_on_level: false, reach: 0, quadratic: false }
    }

    pub fn with_law(tail: Tail, law: impl Law + 'static) -> Self {
        Self { law: Some(Box::new(law)), ..Self::new(tail) }
    }
}

/// A tile's results. Each method acts on the lanes in focus, which are at first all.
pub struct Output<L: Lane> {
    focus: L::Mask,
    wants_path: bool,
    /// The statistic, then the fields.
    pub(crate) values: Vec<L>,
    pub(crate) lags: L,
    pub(crate) nobs: L,
    pub(crate) too_short: L::Mask,
    pub(crate) failed: L::Mask,
    pub(crate) doubtful: L::Mask,
    pub(crate) lags_exhausted: L::Mask,
    pub(crate) paths: [Vec<f64>; WIDTH],
}

impl<L: Lane> Output<L> {
    pub(crate) fn new(fields: usize, wants_path: bool) -> Self {
        let none = L::Mask::splat(false);
        Self {
            focus: none,
            wants_path,
            values: vec![L::zero(); 1 + fields],
            lags: L::zero(),
            nobs: L::zero(),
            too_short: none,
            failed: none,
            doubtful: none,
            lags_exhausted: none,
            paths: Default::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        let none = L::Mask::splat(false);
        (self.too_short, self.failed, self.doubtful, self.lags_exhausted) =
            (none, none, none, none);
        self.focus = !none;
        self.values.fill(L::splat(f64::NAN));
        self.paths.iter_mut().for_each(Vec::clear);
    }

    #[inline(always)]
    pub fn focus(&mut self, lanes: L::Mask) {
        self.focus = lanes;
    }

    /// Gives the statistic and then the fields.
    #[inline(always)]
    pub fn report<const N: usize>(&mut self, lags: usize, nobs: usize, values: [L; N]) {
        self.lags = L::select(self.focus, L::count(lags), self.lags);
        self.nobs = L::select(self.focus, L::count(nobs), self.nobs);
        for (old, new) in self.values.iter_mut().zip(values) {
            *old = L::select(self.focus, new, *old);
        }
    }

    #[inline(always)]
    pub fn too_short(&mut self) {
        self.too_short = self.too_short | self.focus;
    }

    /// The other lanes are run again with more digits, and are singular if they fail again.
    #[inline(always)]
    pub fn require(&mut self, sound: L::Mask) {
        self.failed = self.failed | (self.focus & !sound);
    }

    /// The other lanes are run again with more digits, and that result stands. For a column or a
    /// date that is left out when it is singular.
    #[inline(always)]
    pub fn confirm(&mut self, sound: L::Mask) {
        self.doubtful = self.doubtful | (self.focus & !sound);
    }

    /// Notes that no lag order passed the rule.
    #[inline(always)]
    pub fn exhaust_lags(&mut self, lanes: L::Mask) {
        self.lags_exhausted = self.lags_exhausted | (self.focus & lanes);
    }

    #[inline(always)]
    pub fn wants_path(&self) -> bool {
        self.wants_path
    }

    #[inline(always)]
    pub fn set_path(&mut self, position: usize, value: L) {
        let (lanes, values) = (self.focus.bits(), value.to_array());
        for lane in (0..L::LANES).filter(|lane| lanes >> lane & 1 == 1) {
            let path = &mut self.paths[lane];
            if path.len() <= position {
                path.resize(position + 1, f64::NAN);
            }
            path[position] = values[lane];
        }
    }
}
