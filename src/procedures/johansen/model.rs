//! The error-correction model by reduced-rank regression (Johansen 1991).
//!
//! One triangular factor holds the whole model, with the columns in the order: free terms, fixed
//! series, lagged differences, restricted term, levels, differences. Let A be its block of the
//! restricted term and the levels by the differences, and B that of the differences alone. The squared
//! singular values of A B⁻¹ are λ / (1 - λ), so an eigenvalue near 1 keeps its digits.

use crate::distributions::doornik::Case;
use crate::kernel::{Output, Tile};
use crate::linalg::{Normal, orthogonalize};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::panel::Status;
use crate::regress::system::{
    Centred, Digits, Information, MOST_SERIES, MOST_SYSTEM_LAGS, kept_among, read_fixed,
};
use crate::regress::{schwert, write_trend};
use crate::simd::{Lane, Mask, vectorized};

const MOST_PERIOD: usize = 366;

/// A model's options, of which the case and the lags may differ from entry to entry.
///
/// The tile's option then has them: 1 for a free constant or 0 for a restricted one, plus twice the
/// lags, plus 256 times any rank. If they could not be chosen, it is minus that attempt's status.
#[derive(Debug)]
pub struct Choices {
    pub case: Option<Case>,
    pub lags: Result<usize, Information>,
    pub max_lags: Option<usize>,
    pub series: usize,
    /// 1 for no seasonal dummies.
    period: usize,
    fixed: usize,
}

impl Choices {
    /// The options `max_lags` and `fixed` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        let (trend, most) = (options.get("trend")?, options.get("max_lags"));
        Ok(Self {
            case: trend.choice(
                &[Case::WORDS.map(|(word, case)| (word, Some(case))).as_slice(), &[("auto", None)]]
                    .concat(),
            )?,
            lags: Information::or_count(options.get("lags")?)?,
            max_lags: most.map_or(Ok(None), |own| own.optional_whole(0, MOST_SYSTEM_LAGS))?,
            series: options.get("series")?.whole(1, MOST_SERIES)?,
            period: options.get("period")?.optional_whole(1, MOST_PERIOD)?.unwrap_or(1),
            fixed: read_fixed(options)?,
        })
    }

    pub fn inputs(&self) -> usize {
        self.series + self.fixed
    }

    /// The lags of the largest model that series of this length may get.
    pub fn most_lags(&self, length: usize) -> usize {
        let regressors = self.layout(0, 0).differences;
        let room = (length / 2).saturating_sub(regressors) / self.series;
        self.lags.ok().or(self.max_lags).unwrap_or(room.min(schwert(4.0, length) as usize))
    }

    pub fn cost(&self, length: usize) -> f64 {
        let size = self.layout(0, self.most_lags(length)).size.min(length);
        length as f64 * (size.pow(2) as f64 / 32.0).max(1.0)
    }

    /// That of a tile's own model, unless it has none.
    #[inline(always)]
    pub fn of_tile<L: Lane>(&self, tile: Tile<L>, out: &mut Output<L>) -> Option<Layout> {
        let option = if self.case.is_none() || self.lags.is_err() { tile.option } else { 0 };
        match option {
            0.. => {
                return Some(self.layout(option, self.lags.unwrap_or(option as usize % 256 / 2)));
            }
            _ if option == -(Status::TooShort as i64) => out.too_short(),
            _ => out.require(L::Mask::splat(false)),
        }
        None
    }

    pub fn layout(&self, option: i64, lags: usize) -> Layout {
        let chosen = if option % 2 == 1 { Case::Constant } else { Case::RestrictedConstant };
        let (case, series) = (self.case.unwrap_or(chosen), self.series);
        let (free, all) = case.trends();
        let fixed = free.terms() + self.period - 1;
        let lagged = fixed + self.fixed;
        let restricted = lagged + series * lags;
        let levels = restricted + all.terms() - free.terms();
        let (dummies, differences) = (free.terms(), levels + series);
        let size = differences + series;
        Layout { case, series, lags, dummies, fixed, lagged, restricted, levels, differences, size }
    }
}

/// One model: where each block of its columns starts, and how many there are in all.
#[derive(Clone, Copy)]
pub struct Layout {
    pub case: Case,
    pub series: usize,
    pub lags: usize,
    pub dummies: usize,
    pub fixed: usize,
    pub lagged: usize,
    pub restricted: usize,
    pub levels: usize,
    pub differences: usize,
    pub size: usize,
}

impl Layout {
    /// The coefficients in a relation: any restricted term's, and then the series'.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.differences - self.restricted
    }

    #[inline(always)]
    pub fn rows(&self, length: usize) -> usize {
        length.saturating_sub(1 + self.lags)
    }

    #[inline(always)]
    pub fn write_row<L: Lane>(
        &self,
        tile: Tile<L>,
        centred: &Centred<L>,
        row: usize,
        cells: &mut [L],
    ) {
        let (now, period) = (row + self.lags + 1, self.fixed - self.dummies + 1);
        let time = L::count(row) - L::count(self.rows(tile.values.len()) / 2);
        write_trend(time, &mut cells[..self.dummies]);
        for (season, cell) in cells[self.dummies..self.fixed].iter_mut().enumerate() {
            *cell = L::count(usize::from(row % period == season)) - L::count(period).recip();
        }
        centred.write_fixed(tile, now, &mut cells[self.fixed..self.lagged]);
        cells[self.lagged..self.restricted].copy_from_slice(centred.steps(row + 1..now));
        // Without a restricted term, the first level overwrites this.
        cells[self.restricted] = if self.dummies == 0 { L::splat(1.0) } else { time };
        let (levels, steps) = (centred.levels(now - 1), centred.steps(now..now + 1));
        for member in 0..self.series {
            cells[self.levels + member] = levels[member];
            cells[self.differences + member] = steps[member];
        }
    }
}

#[derive(Default)]
pub struct Model<L> {
    pub centred: Centred<L>,
    pub normal: Normal<L>,
    digits: Digits<L>,
    /// The factor has no square roots, so each of its rows is yet to be scaled by one of these.
    pub roots: Vec<L>,
    /// The columns of A B⁻¹, end to end, and then their squared lengths, λ / (1 - λ).
    ratio: Vec<L>,
    pub odds: Vec<L>,
    /// For each of those, a combination of the centred columns with that sum of squares, and the
    /// differences' coefficients on it.
    pub vectors: Vec<L>,
    pub loadings: Vec<L>,
}

impl<L: Lane> Model<L> {
    /// Sums the cross-products of all the columns. Says whether there are enough rows.
    pub fn accumulate(&mut self, tile: Tile<L>, at: Layout, out: &mut Output<L>) -> bool {
        vectorized!(L, {
            let rows = at.rows(tile.values.len());
            if rows < at.size {
                out.too_short();
                return false;
            }
            out.require(self.centred.prepare(tile, at.series, at.lags, at.case.trends()));
            let centred = &self.centred;
            self.normal.accumulate(
                at.size,
                rows,
                tile.stopped,
                #[inline(always)]
                |row, cells| at.write_row(tile, centred, row, cells),
            );
            true
        })
    }

    /// Factors the cross-products, and leaves the focus on the sound lanes. The columns from `lagged`
    /// on must go by series, but for a restricted term's at the place `term`.
    #[inline(always)]
    pub fn factor(&mut self, tile: Tile<L>, at: Layout, term: usize, out: &mut Output<L>) {
        self.normal.factor(at.size, L::zero(), tile.stopped);
        let (noises, terms) = (self.digits.noises(at.size), at.levels - at.restricted);
        for block in [at.lagged..term, term + terms..at.size] {
            for (place, noise) in noises[block].iter_mut().enumerate() {
                *noise = tile.series(place % at.series).noise;
            }
        }
        let rows = at.rows(tile.values.len());
        let sound = self.digits.check(&self.normal, at.lagged..at.size, 0, rows, tile.stopped);
        out.confirm(kept_among(&self.normal, 0..at.lagged).1);
        out.require(sound);
        out.focus(sound);
    }

    /// Finds each λ / (1 - λ), largest first. Says whether there are enough rows.
    pub fn fit(&mut self, tile: Tile<L>, at: Layout, out: &mut Output<L>) -> bool {
        vectorized!(L, {
            if !self.accumulate(tile, at, out) {
                return false;
            }
            self.factor(tile, at, at.restricted, out);
            let (normal, height) = (&self.normal, at.height());
            let (ratio, roots) =
                (sized(&mut self.ratio, height * at.series), sized(&mut self.roots, at.size));
            for column in at.restricted..at.size {
                roots[column] = normal.weight(column).sqrt();
            }
            for j in 0..at.series {
                let column = at.differences + j;
                for (place, row) in (at.restricted..at.differences).enumerate() {
                    let mut rest = normal.get(row, column) * roots[row];
                    for (i, earlier) in (at.differences..column).enumerate() {
                        let cell = normal.get(earlier, column) * roots[earlier];
                        rest = cell.neg_mul_add(ratio[i * height + place], rest);
                    }
                    ratio[j * height + place] = rest * roots[column];
                }
            }
            orthogonalize(ratio, sized(&mut self.odds, at.series));
            true
        })
    }

    /// Finds `vectors` and `loadings`, after [`Self::fit`].
    pub fn find_relations(&mut self, at: Layout) {
        vectorized!(L, {
            let (normal, height, series) = (&self.normal, at.height(), at.series);
            let vectors = sized(&mut self.vectors, height * series).chunks_exact_mut(height);
            let loadings = sized(&mut self.loadings, series * series).chunks_exact_mut(series);
            for (number, (vector, loadings)) in vectors.zip(loadings).enumerate() {
                let singular = &self.ratio[number * height..][..height];
                loadings.fill(L::zero());
                for i in (0..height).rev() {
                    let row = at.restricted + i;
                    let mut rest = singular[i] * normal.get(row, row).sqrt();
                    for j in i + 1..height {
                        rest = normal.get(row, at.restricted + j).neg_mul_add(vector[j], rest);
                    }
                    vector[i] = rest * normal.weight(row);
                    let share = singular[i] * self.roots[row] / self.odds[number];
                    for (column, loading) in (at.differences..).zip(&mut *loadings) {
                        *loading = share.mul_add(normal.get(row, column), *loading);
                    }
                }
            }
        });
    }

    /// The restricted term's coefficient in a combination of the series as they are.
    #[inline(always)]
    pub fn restricted_term(&self, tile: Tile<L>, at: Layout, vector: &[L]) -> L {
        let mut term = vector[0];
        for (member, weight) in vector[1..at.height()].iter().enumerate() {
            term = weight.neg_mul_add(self.centred.lost(tile, member, at.dummies > 0), term);
        }
        term
    }
}

/// ln det of the covariance of `rows` rows in the data's units, from the last pivots of a factor.
#[inline(always)]
pub fn log_determinant<L: Lane>(
    normal: &Normal<L>,
    tile: Tile<L>,
    series: usize,
    rows: usize,
) -> L {
    let mut sum = L::zero();
    for (member, column) in (normal.size() - series..normal.size()).enumerate() {
        let variance = normal.get(column, column) / L::count(rows);
        sum += variance.map(f64::ln) - tile.series(member).scale.map(f64::ln) * 2.0;
    }
    sum
}

/// Of Gaussian residuals whose covariance has this ln det.
#[inline(always)]
pub fn log_likelihood<L: Lane>(log_determinant: L, series: usize, rows: usize) -> L {
    (log_determinant + series as f64 * (1.0 + std::f64::consts::TAU.ln())) * (rows as f64 / -2.0)
}
