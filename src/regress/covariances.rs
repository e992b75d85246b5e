//! The long-run covariances of several series, with Bartlett's window.

use crate::linalg::Normal;
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

/// All are sums over the rows, about zero.
#[derive(Default)]
pub struct Covariances<L> {
    /// These two are factored.
    pub plain: Normal<L>,
    pub long_run: Normal<L>,
    one_sided: Vec<L>,
    /// For each series, the sum over the window, and then its weighted sum.
    recent: Vec<L>,
}

impl<L: Lane> Covariances<L> {
    /// `values` go by time, and then by series. Gives the lanes in which both factors are sound.
    pub fn sum(
        &mut self,
        values: &[L],
        series: usize,
        lags: usize,
        stopped: &dyn Fn() -> bool,
    ) -> L::Mask {
        vectorized!(L, {
            let rows = values.len() / series;
            self.plain.accumulate(
                series,
                rows,
                stopped,
                #[inline(always)]
                |row, cells| cells.copy_from_slice(&values[row * series..][..series]),
            );
            let (one_sided, recent) =
                (sized(&mut self.one_sided, series * series), sized(&mut self.recent, 2 * series));
            one_sided.fill(L::zero());
            recent.fill(L::zero());
            let ((plain, weighted), step) =
                (recent.split_at_mut(series), L::count(lags + 1).recip());
            for (time, row) in values.chunks_exact(series).enumerate() {
                // Every weight in the window falls by one step, so any bandwidth takes one pass.
                for (own, &value) in row.iter().enumerate() {
                    weighted[own] += plain[own].neg_mul_add(step, value);
                    plain[own] += value;
                    if time > lags {
                        plain[own] -= values[(time - lags - 1) * series + own];
                    }
                }
                for (cells, &value) in one_sided.chunks_exact_mut(series).zip(row) {
                    for (cell, &past) in cells.iter_mut().zip(&*weighted) {
                        *cell = value.mul_add(past, *cell);
                    }
                }
            }
            self.long_run.resize(series);
            for i in 0..series {
                self.long_run.set_scale(i, self.plain.get(i, i));
                for j in i..series {
                    let both_sides = one_sided[i * series + j] + one_sided[j * series + i];
                    self.long_run.set(i, j, both_sides - self.plain.get(i, j));
                }
            }
            let kept = self.plain.factor(series, L::zero(), stopped)
                & self.long_run.factor(series, L::zero(), stopped);
            kept & self.plain.regress_checked(series - 1, recent)
                & self.long_run.regress_checked(series - 1, recent)
        })
    }

    /// Of one series with the present and the past of another.
    #[inline(always)]
    pub fn one_sided(&self, later: usize, earlier: usize) -> L {
        self.one_sided[later * self.plain.size() + earlier]
    }
}
