//! The lags of a seasonal regression: a number, or the best by an information criterion.

use crate::options::{Checked, Options};
use crate::simd::Lane;

#[derive(Clone, Copy, Debug)]
pub enum Lags {
    Fixed(usize),
    Search(Criterion, Option<usize>),
}

#[derive(Clone, Copy, Debug)]
pub enum Criterion {
    Aic,
    Bic,
    Hqic,
}

impl Lags {
    /// From the options `lags` and `max_lags`, neither of which may exceed `limit`.
    pub fn read(options: Options, limit: usize) -> Checked<Self> {
        let most = options.get("max_lags")?.optional_whole(0, limit)?;
        let rules = [("aic", Criterion::Aic), ("bic", Criterion::Bic), ("hqic", Criterion::Hqic)]
            .map(|(word, criterion)| (word, Self::Search(criterion, most)));
        options.get("lags")?.rule_or_count(&rules, limit, Self::Fixed)
    }

    /// See [`crate::kernel::Description::reach`].
    pub fn reach(self) -> usize {
        match self {
            Self::Fixed(lags) => lags,
            Self::Search(_, most) => most.unwrap_or(0),
        }
    }
}

impl Criterion {
    /// The first of the best among regressions on the same `rows`, each with one more lag. One
    /// whose sum of squares is NaN is passed over.
    #[inline(always)]
    pub fn best<L: Lane>(self, ssr: &[L], rows: usize) -> L {
        let rows = rows as f64;
        let penalty = match self {
            Self::Aic => 2.0,
            Self::Bic => rows.ln(),
            Self::Hqic => 2.0 * rows.ln().ln(),
        };
        crate::regress::least_penalised(ssr, penalty / rows)
    }
}
