//! The error-correction model of a given rank. Its statistic is the log-likelihood.

use super::model::{Choices, Layout, Model, log_determinant, log_likelihood};
use super::residuals::Residuals;
use super::restrictions::Restrictions;
use crate::distributions::Tail;
use crate::distributions::classical::chi_squared_tail;
use crate::distributions::doornik::Case;
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::linalg::{Normal, dot};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::simd::{Lane, Mask, vectorized};

/// These go by relation, and then by series. A vector ends with any restricted term.
const VECTORS: List = List(0);
const VECTOR_ERRORS: List = List(1);
const LOADINGS: List = List(2);
const LOADING_ERRORS: List = List(3);
/// For each series, the p-values of its exclusion, its weak exogeneity and its stationarity.
const PVALUES: [List; 3] = [List(4), List(5), List(6)];

/// The lags of the portmanteau test beyond the model's own are the root of the rows, up to this.
const MOST_HORIZON: usize = 20;

#[derive(Debug)]
pub struct Vecm {
    choices: Choices,
    /// With None, the tile's option has it.
    rank: Option<usize>,
}

#[derive(Default)]
pub struct Workspace<L> {
    model: Model<L>,
    restrictions: Restrictions<L>,
    residuals: Residuals<L>,
    /// For each relation, its scaled vector and then how that combines the model's own.
    scaled: Vec<L>,
    /// The cross-products of the columns whose coefficients the scaling leaves free.
    free: Normal<L>,
    gradient: Vec<L>,
}

impl Vecm {
    pub fn read(options: Options) -> Checked<Self> {
        let choices = Choices::read(options)?;
        Ok(Self { rank: options.get("rank")?.optional_whole(0, choices.series)?, choices })
    }
}

impl<L: Lane> Workspace<L> {
    /// Makes the first `rank` series' rows of the vectors the identity, by Gauss and Jordan.
    #[inline(always)]
    fn scale(&mut self, at: Layout, rank: usize) {
        let (height, width) = (at.height(), at.height() + rank);
        let scaled = sized(&mut self.scaled, rank * width);
        for (number, own) in scaled.chunks_exact_mut(width).enumerate() {
            own[..height].copy_from_slice(&self.model.vectors[number * height..][..height]);
            own[height..].fill(L::zero());
            own[height + number] = L::splat(1.0);
        }
        for number in 0..rank {
            let row = at.levels - at.restricted + number;
            let pivot = scaled[number * width + row];
            scaled[number * width..][..width].iter_mut().for_each(|cell| *cell = *cell / pivot);
            for other in (0..rank).filter(|&other| other != number) {
                let share = scaled[other * width + row];
                for place in 0..width {
                    scaled[other * width + place] -= share * scaled[number * width + place];
                }
            }
        }
    }

    fn write_vectors(&mut self, tile: Tile<L>, at: Layout, rank: usize, out: &mut Output<L>) {
        vectorized!(L, {
            self.scale(at, rank);
            let (height, terms, rows) =
                (at.height(), at.levels - at.restricted, at.rows(tile.values.len()));
            let (size, columns) = (height - rank, &self.restrictions);
            let column =
                |place: usize| columns.column(if place < terms { 0 } else { place + rank });
            self.free.resize(size);
            for i in 0..size {
                for j in i..size {
                    self.free.set(i, j, dot(column(i), column(j)));
                }
            }
            self.free.factor(size, L::zero(), tile.stopped);
            let gradient = sized(&mut self.gradient, size);
            for member in 0..height {
                gradient.fill(L::zero());
                if member == at.series {
                    gradient[0] = L::splat(1.0);
                    for (other, cell) in (rank..).zip(&mut gradient[1..]) {
                        *cell = -self.model.centred.lost(tile, other, at.dummies > 0);
                    }
                } else if member >= rank {
                    gradient[terms + member - rank] = L::splat(1.0);
                }
                let variance = self.free.inverse_form(gradient) / L::count(rows);
                for (number, own) in self.scaled.chunks_exact(height + rank).take(rank).enumerate()
                {
                    let (weight, scale) = match member == at.series {
                        true => (self.model.restricted_term(tile, at, own), L::splat(1.0)),
                        false => (own[terms + member], tile.series(member).scale),
                    };
                    let (units, mixture) = (scale / tile.series(number).scale, &own[height..]);
                    let (place, error) =
                        (number * height + member, variance.sqrt() * dot(mixture, mixture).sqrt());
                    out.set(VECTORS, place, weight * units);
                    out.set(VECTOR_ERRORS, place, error * units);
                }
            }
        });
    }

    fn write_loadings(&self, tile: Tile<L>, at: Layout, rank: usize, out: &mut Output<L>) {
        vectorized!(L, {
            let (model, series, rows) = (&self.model, at.series, at.rows(tile.values.len()));
            for member in 0..series {
                let step = self.restrictions.column(at.height() + member);
                let mut ssr = dot(step, step);
                for own in 0..rank {
                    ssr -= model.loadings[own * series + member].square() * model.odds[own];
                }
                for number in 0..rank {
                    let (mut loading, mut inverse) = (L::zero(), L::zero());
                    for own in 0..rank {
                        let weight = model.vectors[(own + 1) * at.height() - series + number];
                        loading += weight * model.loadings[own * series + member];
                        inverse += weight.square() / model.odds[own];
                    }
                    let units = tile.series(number).scale / tile.series(member).scale;
                    let error = (ssr / L::count(rows)).sqrt() * inverse.sqrt();
                    out.set(LOADINGS, number * series + member, loading * units);
                    out.set(LOADING_ERRORS, number * series + member, error * units);
                }
            }
        });
    }

    /// With no relation, or as many as series, there is nothing to restrict.
    #[inline(always)]
    fn write_tests(
        &mut self,
        tile: Tile<L>,
        at: Layout,
        rank: usize,
        gain: L,
        out: &mut Output<L>,
    ) {
        let (tests, rows) = (&mut self.restrictions, at.rows(tile.values.len()));
        for member in 0..at.series {
            let mut gains = [L::splat(f64::NAN); 3];
            if (1..at.series).contains(&rank) && !(tile.stopped)() {
                gains = [
                    tests.without(member, at, rank),
                    tests.exogenous(member, at, rank),
                    tests.stationary(member, at, rank),
                ];
            }
            for (test, freedom) in [rank, rank, at.series - rank].into_iter().enumerate() {
                out.set(
                    PVALUES[test],
                    member,
                    pvalue((gain - gains[test]) * L::count(rows), freedom),
                );
            }
        }
    }
}

#[inline(always)]
fn pvalue<L: Lane>(statistic: L, freedom: usize) -> L {
    statistic.map(|own| chi_squared_tail(own, freedom as f64))
}

impl Kernel for Vecm {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let mut fields = Vec::from(["rank", "horizon"].map(|name| Field::new(name, Kind::Integer)));
        let tests = ["portmanteau", "portmanteau_pvalue", "jarque_bera", "jarque_bera_pvalue"];
        fields.extend(tests.map(Field::number));
        let estimates = ["vectors", "vector_errors", "loadings", "loading_errors"];
        let lists = estimates.into_iter().chain(["exclusion", "exogeneity", "stationarity"]);
        fields.extend(lists.map(|name| Field::number(name).list()));
        Description {
            inputs: self.choices.inputs(),
            fields,
            depends_on_level: self.choices.case == Some(Case::None),
            ..Description::new(Tail::Right)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let series = self.choices.series as f64;
        self.choices.cost(length) + series.powi(2) * (length as f64 + 100.0 * series.powi(2))
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let Some(at) = self.choices.of_tile(tile, out) else { return };
        if !space.model.fit(tile, at, out) {
            return;
        }
        // The rank could not be chosen, though the model can be fitted.
        out.require(L::Mask::splat(tile.option >= 0));
        let (series, rows) = (at.series, at.rows(tile.values.len()));
        let rank = self.rank.unwrap_or(tile.option.max(0) as usize / 256).min(series);
        let (mut gain, mut determinant) =
            (L::zero(), log_determinant(&space.model.normal, tile, series, rows));
        for (number, odds) in space.model.odds[..series].iter().enumerate() {
            *(if number < rank { &mut gain } else { &mut determinant }) += odds.map(f64::ln_1p);
        }
        space.model.find_relations(at);
        space.restrictions.prepare(&space.model, at);
        space.write_vectors(tile, at, rank, out);
        space.write_loadings(tile, at, rank, out);
        if PVALUES.iter().any(|&list| out.wants(list)) {
            space.write_tests(tile, at, rank, gain, out);
        }
        space.residuals.find(tile, &space.model, at, rank);
        let horizon = (at.lags + rows.isqrt().min(MOST_HORIZON)).min(rows - 1);
        let [portmanteau, jarque_bera] = space.residuals.statistics(series, rows, horizon);
        let freedom = series * (series * horizon.saturating_sub(at.lags)).saturating_sub(rank);
        out.report(
            at.lags,
            rows,
            [
                log_likelihood(determinant, series, rows),
                L::count(rank),
                L::count(horizon),
                portmanteau,
                pvalue(portmanteau, freedom),
                jarque_bera,
                pvalue(jarque_bera, 2 * series),
            ],
        );
    }
}
