//! The augmented Dickey–Fuller test (Said and Dickey 1984): the t ratio of the lagged level.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Long, Output, Rows, Tile};
use crate::options::{Checked, MOST_LAGS, Options};
use crate::regress::{LagChoice, LagRule, Regression};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Adf {
    pub trend: Trend,
    pub lags: LagChoice,
}

impl Adf {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self { trend: options.get("trend")?.trend()?, lags: LagChoice::read(options)? })
    }

    /// With the lags chosen by F tests at any `level`.
    pub fn read_by_f_tests(options: Options) -> Checked<Self> {
        let max_lags = options.get("max_lags")?.optional_whole(0, MOST_LAGS)?;
        let rule = LagRule::FTest(options.get("level")?.number(0.0, 0.1)?);
        Ok(Self { trend: options.get("trend")?.trend()?, lags: LagChoice { rule, max_lags } })
    }
}

impl Kernel for Adf {
    type Workspace<L: Lane> = Regression<L>;

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::number("coefficient"), Field::number("stderr")],
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::with_law(Tail::Left, DickeyFuller::tau(self.trend))
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, regression: &mut Regression<L>, out: &mut Output<L>) {
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            test(tile, lags, regression, out);
        }
    }

    #[inline(always)]
    fn take_in<L: Lane>(&self, rows: Rows<L>, regression: &mut Regression<L>) -> bool {
        regression.take_in(rows, self.trend, &self.lags)
    }

    fn takes_in_together(&self, shortest: usize, longest: usize) -> bool {
        let span = |length| self.lags.span(length, self.trend.terms(), 0);
        // What follows the first pass grows with the square of the lags.
        span(shortest).is_some_and(|(lags, _)| lags * lags <= shortest)
            && span(shortest) == span(longest)
            && !matches!(self.lags.rule, LagRule::BreuschGodfrey(_))
    }

    #[inline(always)]
    fn run_long<L: Lane>(
        &self,
        series: Long,
        regression: &mut Regression<L>,
        out: &mut Output<L>,
    ) -> Option<()> {
        let (lags, ends) = regression.stream(series, self.trend, &self.lags, out)?;
        test(ends.tile(series), lags, regression, out);
        Some(())
    }
}

#[inline(always)]
fn test<L: Lane>(tile: Tile<L>, lags: usize, regression: &mut Regression<L>, out: &mut Output<L>) {
    let fit = regression.fit(tile, lags);
    out.require(fit.sound);
    let stderr = fit.stderr();
    out.report(lags, fit.rows, [fit.coefficient / stderr, fit.coefficient, stderr]);
}
