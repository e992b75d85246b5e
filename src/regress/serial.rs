//! Breusch and Godfrey's LM test for serial correlation, with residuals before the sample at zero.

use super::{Fit, Regression};
use crate::distributions::classical::chi_squared_tail;
use crate::kernel::Tile;
use crate::linalg::Normal;
use crate::memory::sized;
use crate::simd::{Lane, Mask, vectorized};

#[derive(Default)]
pub struct SerialCorrelation<L> {
    residuals: Vec<L>,
    normal: Normal<L>,
    scratch: Vec<L>,
}

pub struct SerialTests<L: Lane> {
    /// n R² and its p-value at the highest order; NaN if that leaves no degree of freedom.
    pub statistic: L,
    pub pvalue: L,
    /// Over the orders from 1 up that leave a degree of freedom; NaN if none does.
    pub least_pvalue: L,
    pub sound: L::Mask,
}

impl<L: Lane> SerialCorrelation<L> {
    /// Tests the regression's last fit, which is `fit`.
    pub fn test(
        &mut self,
        regression: &Regression<L>,
        tile: Tile<L>,
        fit: &Fit<L>,
        order: usize,
    ) -> SerialTests<L> {
        vectorized!(L, {
            let residuals = sized(&mut self.residuals, fit.rows);
            regression.residuals(tile, residuals, |residual, place| *place = residual);
            let (regressors, orders) = (fit.rows - fit.freedom, order.min(fit.freedom - 1));
            let size = regressors + orders + 1;
            self.normal.accumulate(
                size,
                fit.rows,
                tile.stopped,
                #[inline(always)]
                |number, row| {
                    regression.row(tile.values, number, row);
                    for lag in 1..=orders {
                        row[regressors + lag - 1] =
                            if lag <= number { residuals[number - lag] } else { L::zero() };
                    }
                    row[size - 1] = residuals[number];
                },
            );
            let sound = self.normal.factor(size, L::zero(), tile.stopped)
                & self.normal.regress_checked(size - 1, sized(&mut self.scratch, size));
            let missing = L::splat(f64::NAN);
            let (mut statistic, mut pvalue, mut least_pvalue) = (L::zero(), missing, missing);
            for lag in 1..=orders {
                statistic +=
                    self.normal.explained_by(regressors + lag - 1) * L::count(fit.rows) / fit.ssr;
                pvalue = statistic.map(|statistic| chi_squared_tail(statistic, lag as f64));
                least_pvalue = -(-least_pvalue).max(-pvalue);
            }
            let reached = L::Mask::splat(orders == order);
            SerialTests {
                statistic: statistic.or_nan(reached),
                pvalue: pvalue.or_nan(reached),
                least_pvalue,
                sound,
            }
        })
    }

    /// The residuals of the last test.
    #[inline(always)]
    pub fn residuals(&self, fit: &Fit<L>) -> &[L] {
        &self.residuals[..fit.rows]
    }
}
