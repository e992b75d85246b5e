//! Ng and Perron's (2001) M tests, on the series detrended by GLS, with the autoregressive estimate
//! of the long-run variance.

use crate::distributions::ng_perron::{MStatistic, NgPerronLimit};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Kind, Output, Tile};
use crate::linalg::dot;
use crate::options::{Checked, Options};
use crate::regress::{GlsRegression, LagChoice};
use crate::simd::Lane;

const STATISTICS: [(&str, MStatistic); 4] = [
    ("mza", MStatistic::Mza),
    ("mzt", MStatistic::Mzt),
    ("msb", MStatistic::Msb),
    ("mpt", MStatistic::Mpt),
];

#[derive(Debug)]
pub struct NgPerron {
    pub trend: Trend,
    pub lags: LagChoice,
    pub statistic: MStatistic,
}

impl NgPerron {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            lags: LagChoice::read(options)?,
            statistic: options.get("statistic")?.choice(&STATISTICS)?,
        })
    }
}

impl Kernel for NgPerron {
    type Workspace<L: Lane> = GlsRegression<L>;

    fn describe(&self) -> Description {
        let field = |(name, statistic)| {
            let law = Box::new(NgPerronLimit::new(self.trend, statistic));
            Field::new(name, Kind::Statistic(Tail::Left, vec![law]))
        };
        Description {
            fields: STATISTICS.map(field).into(),
            reach: self.lags.reach(),
            ..Description::with_law(Tail::Left, NgPerronLimit::new(self.trend, self.statistic))
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, gls: &mut GlsRegression<L>, out: &mut Output<L>) {
        let length = tile.values.len();
        let noncentrality = GlsRegression::<L>::noncentrality(self.trend);
        let end_weight =
            if self.trend == Trend::Constant { -noncentrality } else { 1.0 - noncentrality };
        for (lags, lanes) in gls.choose_lags(tile, self.trend, &self.lags, out) {
            out.focus(lanes);
            let Some(fit) = gls.fit(tile, lags) else {
                out.too_short();
                continue;
            };
            let mut remainder = L::splat(1.0);
            for &slope in &gls.regression.coefficients()[..lags] {
                remainder -= slope;
            }
            out.require(fit.sound & (remainder.square() * L::REDUCTION).gt(L::splat(1.0)));
            let spectrum = fit.ssr / (L::count(fit.rows) * remainder.square());
            let (lagged, last) = gls.detrended(tile).split_at(length - 1);
            let squares = dot(lagged, lagged) / (L::count(length).square() * spectrum);
            let end = last[0].square() / (L::count(length) * spectrum);
            let (mza, msb) = ((end - 1.0) / (squares * 2.0), squares.sqrt());
            let all = [mza, mza * msb, msb, squares * noncentrality.powi(2) + end * end_weight];
            out.report(
                lags,
                fit.rows,
                [all[self.statistic as usize], all[0], all[1], all[2], all[3]],
            );
        }
    }
}
