//! The lags of a system, by a criterion of its unrestricted VAR on the rows of the largest.

use super::model::{Choices, Model, log_determinant, log_likelihood};
use crate::distributions::Tail;
use crate::distributions::doornik::Case;
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::system::{Information, kept_among};
use crate::simd::{Distinct, Lane};

const CRITERIA: [(Information, List); 3] =
    [(Information::Aic, List(0)), (Information::Bic, List(1)), (Information::Hqic, List(2))];
const LIKELIHOODS: List = List(3);

/// Its statistic is the least value of the criterion. The lists go by the lags, from 0.
#[derive(Debug)]
pub struct LagSearch(Choices);

#[derive(Default)]
pub struct Workspace<L> {
    model: Model<L>,
    /// The cross-products of the residuals with so many lags, and their factor.
    left: Normal<L>,
    factor: Normal<L>,
    row: Vec<L>,
}

impl LagSearch {
    pub fn read(options: Options) -> Checked<Self> {
        Choices::read(options).map(Self)
    }
}

impl Kernel for LagSearch {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        Description {
            inputs: self.0.inputs(),
            fields: ["aic", "bic", "hqic", "likelihoods"]
                .map(|name| Field::number(name).list())
                .into(),
            depends_on_level: self.0.case == Some(Case::None),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        self.0.cost(length)
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let Workspace { model, left, factor, row } = space;
        // A constant is a constant here, restricted or not.
        let at = self.0.layout(1, self.0.most_lags(tile.values.len()));
        if !model.accumulate(tile, at, out) {
            return;
        }
        // The levels go first and then the lags from the latest, so that one factor holds every order.
        let (series, rows, common) =
            (at.series, at.rows(tile.values.len()), at.lagged + at.height());
        factor.copy_columns(&model.normal, at.size, |column| match column {
            _ if column < at.lagged || column >= at.differences => column,
            _ if column < common => column - at.lagged + at.restricted,
            _ => {
                at.restricted - ((column - common) / series + 1) * series
                    + (column - common) % series
            }
        });
        std::mem::swap(factor, &mut model.normal);
        model.factor(tile, at, at.lagged, out);
        let (whole, row) = (&model.normal, sized(row, series));
        let regressors = kept_among(whole, 0..at.lagged).0 + L::count(at.height());
        let (mut least, mut chosen) = (L::splat(f64::MAX), L::zero());
        left.accumulate(series, 0, tile.stopped, |_, _| {});
        for lags in (0..=at.lags).rev() {
            for pivot in (common + lags * series..).take(series) {
                let root = whole.weight(pivot).sqrt();
                for (column, cell) in (at.differences..).zip(&mut *row) {
                    *cell =
                        if column < pivot { L::zero() } else { whole.get(pivot, column) * root };
                }
                left.add_row(row);
            }
            factor.copy_all(left);
            factor.factor(series, L::zero(), tile.stopped);
            let determinant = log_determinant(factor, tile, series, rows);
            let coefficients = (regressors + L::count(lags * series)) * L::count(series);
            out.set(LIKELIHOODS, lags, log_likelihood(determinant, series, rows));
            for (criterion, list) in CRITERIA {
                let value = determinant + coefficients * criterion.penalty(rows);
                out.set(list, lags, value);
                if criterion == self.0.lags.err().unwrap_or(Information::Bic) {
                    let worse = value.gt(least);
                    (least, chosen) =
                        (L::select(worse, least, value), L::select(worse, chosen, L::count(lags)));
                }
            }
        }
        for (lags, lanes) in Distinct::new(chosen) {
            out.focus(lanes);
            out.report(lags, rows, [least]);
        }
    }
}
