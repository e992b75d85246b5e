//! Choosing the number of lags. One factor, at the most lags, holds every nested order's fit.

use super::Regression;
use crate::distributions::Trend;
use crate::distributions::classical::f_tail;
use crate::kernel::{Output, Rows, Tile};
use crate::memory::sized;
use crate::options::{Checked, MOST_LAGS, Named, Options};
use crate::simd::{Distinct, Lane, Mask, vectorized};

/// The square of the normal distribution's 95% quantile.
pub(super) const SIGNIFICANT_T_SQUARED: f64 = 2.705_543_454_095_414;

/// The orders of the LM tests that `lags="breusch-godfrey"` asks to pass.
const LM_ORDER: usize = 4;

/// Below this length the default search tries fewer lags. With one or two degrees of freedom left
/// the longest regression wins by chance, and its t ratio is far from the Dickey–Fuller law.
const SHORT_SERIES: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LagRule {
    Fixed(usize),
    /// ⌊factor (T/100)^¼⌋
    Schwert(f64),
    Aic,
    Bic,
    Hqic,
    Maic,
    TStat,
    /// At this level, which is at most 10%.
    FTest(f64),
    /// Until the LM tests up to this order all pass.
    BreuschGodfrey(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct LagChoice {
    pub rule: LagRule,
    pub max_lags: Option<usize>,
}

/// Schwert's (1989) rule, before rounding.
pub fn schwert(factor: f64, length: usize) -> f64 {
    factor * (length as f64 / 100.0).sqrt().sqrt()
}

/// A number of lags that the length alone decides.
#[derive(Clone, Copy, Debug)]
pub enum Count {
    Fixed(usize),
    Schwert(f64),
}

impl Count {
    pub const SHORT: Self = Self::Schwert(4.0);
    pub const LONG: Self = Self::Schwert(12.0);

    pub fn read(option: Named, most: usize) -> Checked<Self> {
        option.rule_or_count(&[("short", Self::SHORT), ("long", Self::LONG)], most, Self::Fixed)
    }

    pub fn at(self, length: usize) -> usize {
        match self {
            Self::Fixed(lags) => lags,
            Self::Schwert(factor) => schwert(factor, length) as usize,
        }
    }

    /// See [`crate::kernel::Description::reach`].
    pub fn reach(self) -> usize {
        self.at(0)
    }
}

impl LagChoice {
    /// From the options `lags` and `max_lags`.
    pub fn read(options: Options) -> Checked<Self> {
        let rules = [
            ("aic", LagRule::Aic),
            ("bic", LagRule::Bic),
            ("hqic", LagRule::Hqic),
            ("maic", LagRule::Maic),
            ("t-stat", LagRule::TStat),
            ("f-test", LagRule::FTest(0.05)),
            ("breusch-godfrey", LagRule::BreuschGodfrey(LM_ORDER)),
            ("short", LagRule::Schwert(4.0)),
            ("long", LagRule::Schwert(12.0)),
        ];
        Ok(Self {
            rule: options.get("lags")?.rule_or_count(&rules, MOST_LAGS, LagRule::Fixed)?,
            max_lags: options.get("max_lags")?.optional_whole(0, MOST_LAGS)?,
        })
    }

    /// The lags for a series of `length`, unless they are searched for.
    pub fn fixed(&self, length: usize) -> Option<usize> {
        match self.rule {
            LagRule::Fixed(lags) => Some(lags),
            LagRule::Schwert(factor) => Some(schwert(factor, length) as usize),
            _ => None,
        }
    }

    /// See [`crate::kernel::Description::reach`].
    pub fn reach(&self) -> usize {
        match self.rule {
            LagRule::Fixed(lags) => lags,
            LagRule::Schwert(_) => 0,
            _ => self.max_lags.unwrap_or(0),
        }
    }

    /// The most lags that a search tries. `spare` rows are kept back from the default.
    pub fn most(&self, length: usize, terms: usize, spare: usize) -> Option<usize> {
        if self.max_lags.is_some() {
            return self.max_lags;
        }
        let mut room = (length / 2).checked_sub(terms + 1)?.min(length.checked_sub(spare)? / 2);
        if length < SHORT_SERIES {
            room = room.min(length.saturating_sub(terms + 10) / 3);
        }
        Some(room.min(schwert(12.0, length).ceil() as usize))
    }

    /// The most lags that are fitted and the first row, unless that leaves no degree of freedom.
    pub fn span(&self, length: usize, terms: usize, spare: usize) -> Option<(usize, usize)> {
        let fixed = self.fixed(length);
        let start = fixed.or_else(|| self.most(length, terms, spare))?;
        let most = start.min(length.checked_sub(start + terms + 3)?);
        (fixed.is_none() || most == start).then_some((most, start))
    }
}

impl<L: Lane> Regression<L> {
    /// The first pass of [`Self::choose_lags`] with no spare values; see
    /// [`crate::kernel::Kernel::take_in`].
    #[inline(always)]
    pub fn take_in(&mut self, rows: Rows<L>, trend: Trend, choice: &LagChoice) -> bool {
        let span = choice.span(rows.extent().0, trend.terms(), 0);
        // More lags take long enough that the sums must be able to stop.
        let Some((lags, start)) = span.filter(|&(lags, _)| lags <= 100) else { return false };
        self.gram.sum(rows, trend, lags, start, &|| false);
        true
    }

    /// Each lag order that some lane chooses, with those lanes; none if the series are too short.
    /// The regression is then ready to fit any of them. A default search leaves `spare` values
    /// beside twice its lags.
    pub fn choose_lags(
        &mut self,
        tile: Tile<L>,
        trend: Trend,
        choice: &LagChoice,
        spare: usize,
        out: &mut Output<L>,
    ) -> Distinct<L> {
        vectorized!(L, {
            let Some((most, start)) = choice.span(tile.values.len(), trend.terms(), spare) else {
                out.too_short();
                return Distinct::new(L::splat(f64::NAN));
            };
            self.gram.build(tile, trend, most, start);
            Distinct::new(match choice.rule {
                LagRule::Fixed(_) | LagRule::Schwert(_) => L::count(most),
                LagRule::BreuschGodfrey(order) => self.first_uncorrelated(tile, order, out),
                rule => self.compare_orders(tile, rule, out),
            })
        })
    }

    #[inline(always)]
    pub(super) fn compare_orders(
        &mut self,
        tile: Tile<L>,
        rule: LagRule,
        out: &mut Output<L>,
    ) -> L {
        let (terms, most) = (self.gram.terms, self.gram.lags);
        let rows = tile.values.len() + self.gram.skipped - 1 - self.gram.start;
        let factor = &mut self.factor;
        factor.copy_all(&self.gram.normal);
        let exact_fit = (factor.ssr() * L::CANCELLATION.recip()).max(tile.floor(rows));
        let full_rank = factor.factor(terms, tile.floor(rows), tile.stopped);
        let scratch = sized(&mut self.scratch, factor.size());
        out.confirm(full_rank & factor.regress_checked(factor.size() - 1, scratch));

        // Exact fits tie, so that the first wins. Orders from the first collinear lag on are NaN.
        let ssr = sized(&mut self.coefficients, most + 1);
        let mut unexplained = factor.ssr();
        for lags in (0..=most).rev() {
            ssr[lags] = unexplained.max(exact_fit);
            unexplained += factor.explained_by(terms + lags);
        }
        if !full_rank.all() {
            let mut usable = L::Mask::splat(true);
            for lags in 0..=most {
                usable = usable & factor.kept(terms + lags);
                ssr[lags] = ssr[lags].or_nan(usable);
            }
        }
        let (count, freedom) = (rows as f64, rows - terms - 1);
        match rule {
            LagRule::Bic => least_penalised(ssr, count.ln() / count),
            LagRule::Hqic => least_penalised(ssr, 2.0 * count.ln().ln() / count),
            LagRule::TStat => last_significant(ssr, freedom),
            LagRule::FTest(level) => first_rejected_block(ssr, freedom, level),
            LagRule::Maic => {
                // The level's row of the inverse factor gives its coefficient at every order.
                let inverse = &mut scratch[..=most];
                inverse.fill(L::zero());
                inverse[0] = L::splat(1.0);
                let mut coefficient = L::zero();
                for lags in 0..=most {
                    let (column, response) = (terms + lags, terms + most + 1);
                    let share = inverse[lags] * factor.weight(column);
                    coefficient = share.mul_add(factor.get(column, response), coefficient);
                    for later in lags + 1..=most {
                        inverse[later] =
                            share.neg_mul_add(factor.get(column, terms + later), inverse[later]);
                    }
                    let tau = coefficient.square() * factor.get(terms, terms) / ssr[lags];
                    ssr[lags] = ssr[lags].map(f64::ln) + (tau + lags as f64 / count) * 2.0;
                }
                least_penalised(ssr, 0.0)
            }
            _ => least_penalised(ssr, 2.0 / count),
        }
    }

    #[inline(always)]
    fn first_uncorrelated(&mut self, tile: Tile<L>, order: usize, out: &mut Output<L>) -> L {
        let (mut chosen, mut searching) = (L::zero(), L::Mask::splat(true));
        let mut serial = std::mem::take(&mut self.serial);
        for lags in 0..=self.gram.lags {
            let fit = self.fit(tile, lags);
            // An exact fit is chosen, and so reported; a collinear lag ends the search before it.
            let full_rank = self.factor.kept(self.gram.terms + lags)
                & self.factor.kept(self.gram.terms + lags.max(1) - 1);
            chosen = L::select(searching & full_rank, L::count(lags), chosen);
            out.confirm(fit.sound | !searching);
            out.exhaust_lags(searching & !full_rank);
            searching = searching & fit.sound;
            if !searching.any() || (tile.stopped)() {
                break;
            }
            let tests = serial.test(self, tile, &fit, order);
            out.confirm(tests.sound | !searching);
            searching = searching & !tests.least_pvalue.gt(L::splat(0.05));
            if !searching.any() {
                break;
            }
        }
        self.serial = serial;
        out.exhaust_lags(searching);
        chosen
    }
}

/// The first order with the least ln SSR + `penalty` × lags, found without logarithms.
#[inline(always)]
pub fn least_penalised<L: Lane>(ssr: &[L], penalty: f64) -> L {
    let (mut chosen, mut least) = (L::zero(), ssr[0]);
    let (growth, mut factor) = (penalty.exp(), 1.0);
    for (lags, &ssr) in ssr.iter().enumerate().skip(1) {
        factor *= growth;
        let better = least.gt(ssr * factor);
        least = L::select(better, ssr * factor, least);
        chosen = L::select(better, L::count(lags), chosen);
    }
    chosen
}

/// `freedom` is that of the regression without lags.
#[inline(always)]
fn last_significant<L: Lane>(ssr: &[L], freedom: usize) -> L {
    let mut chosen = L::zero();
    for lags in 1..ssr.len() {
        let gain = (ssr[lags - 1] - ssr[lags]) * L::count(freedom - lags);
        chosen = L::select(gain.gt(ssr[lags] * SIGNIFICANT_T_SQUARED), L::count(lags), chosen);
    }
    chosen
}

#[inline(always)]
fn first_rejected_block<L: Lane>(ssr: &[L], freedom: usize, level: f64) -> L {
    let (mut most, mut unrestricted) = (L::zero(), ssr[0]);
    for (lags, &ssr) in ssr.iter().enumerate() {
        let usable = ssr.gt(L::zero());
        most = L::select(usable, L::count(lags), most);
        unrestricted = L::select(usable, ssr, unrestricted);
    }
    let mut chosen = L::zero();
    for kept in (0..ssr.len() - 1).rev() {
        let block = most - kept as f64;
        let statistic = (ssr[kept] / unrestricted - 1.0) * (L::count(freedom) - most) / block;
        let open = !chosen.gt(L::zero()) & block.gt(L::zero());
        let pvalue = statistic.or_nan(open).map_with(block, |statistic, block| {
            // No 10% critical value is below this bound, which saves most of the integrals.
            if statistic > 1.0 + 1.7 / block.sqrt() {
                f_tail(statistic, block, (freedom - kept) as f64 - block)
            } else {
                1.0
            }
        });
        chosen = L::select(L::splat(level).gt(pvalue), L::count(kept + 1), chosen);
    }
    chosen
}
