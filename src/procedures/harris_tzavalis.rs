//! One series' share of Harris and Tzavalis's (1999) pooled regression, which has no lags. The
//! statistic is the series' own coefficient, ρ.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::Regression;
use crate::simd::Lane;

#[derive(Debug)]
pub struct HarrisTzavalis(Trend);

impl HarrisTzavalis {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self(options.get("trend")?.trend_between(Trend::None, Trend::Linear)?))
    }
}

impl Kernel for HarrisTzavalis {
    type Workspace<L: Lane> = Regression<L>;

    fn describe(&self) -> Description {
        Description {
            // The root mean square of the level about the deterministic terms, in the data's units.
            fields: vec![Field::number("size")],
            depends_on_level: self.0 == Trend::None,
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, regression: &mut Regression<L>, out: &mut Output<L>) {
        if !regression.prepare(tile, self.0, 0) {
            return out.too_short();
        }
        let fit = regression.fit(tile, 0);
        out.require(fit.sound);
        let size = (fit.level_ssr / L::count(fit.rows)).sqrt() / tile.scale;
        out.report(0, fit.rows, [fit.coefficient + 1.0, size]);
    }
}
