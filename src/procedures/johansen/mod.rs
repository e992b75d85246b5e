//! Johansen's (1991) tests of the cointegrating rank, and the model behind them.

mod lags;
mod model;
mod residuals;
mod restrictions;
mod vecm;

pub use lags::LagSearch;
pub use vecm::Vecm;

use crate::distributions::Tail;
use crate::distributions::doornik::{Case, Doornik};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::options::{Checked, Options};
use crate::simd::Lane;
use model::{Choices, Layout, Model};

const EIGENVALUES: List = List(0);
const TRACE: List = List(1);
const MAX: List = List(2);
const VECTORS: List = List(3);
const LOADINGS: List = List(4);

#[derive(Debug)]
pub struct Johansen {
    choices: Choices,
    by_trace: bool,
    /// The one whose statistics are the scalars. Only a bootstrap asks for any but 0.
    rank: usize,
}

impl Johansen {
    /// The option `tested_rank` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        let choices = Choices::read(options)?;
        Ok(Self {
            by_trace: options.get("statistic")?.choice(&[("trace", true), ("max", false)])?,
            rank: options
                .get("tested_rank")
                .map_or(Ok(0), |own| own.whole(0, choices.series - 1))?,
            choices,
        })
    }
}

/// Sets the vectors one after another, each in the data's units with 1 for the first series, and
/// with the restricted term's coefficient last.
#[inline(always)]
fn write_relations<L: Lane>(tile: Tile<L>, at: Layout, model: &mut Model<L>, out: &mut Output<L>) {
    model.find_relations(at);
    let (height, terms, series) = (at.height(), at.levels - at.restricted, at.series);
    for (number, vector) in model.vectors.chunks_exact(height).take(series).enumerate() {
        let first = vector[terms];
        for (member, &weight) in vector[terms..].iter().enumerate() {
            let (units, place) = (tile.series(member).scale / tile.scale, number * series + member);
            out.set(VECTORS, number * height + member, weight / first * units);
            out.set(LOADINGS, place, model.loadings[place] * first / units);
        }
        if terms > 0 {
            let term = model.restricted_term(tile, at, vector);
            out.set(VECTORS, number * height + series, term / first / tile.scale);
        }
    }
}

impl Kernel for Johansen {
    type Workspace<L: Lane> = Model<L>;

    /// Where each entry has a case of its own, the laws are those of a free constant.
    fn describe(&self) -> Description {
        let (choices, case) = (&self.choices, self.choices.case.unwrap_or(Case::Constant));
        let law = |by_trace| match by_trace {
            true => Doornik::trace(case, choices.series),
            false => Doornik::max(case, choices.series),
        };
        let of_rank_0 = [("trace_0", true), ("max_0", false)].map(|(name, by_trace)| {
            Field::new(name, Kind::Statistic(Tail::Right, vec![Box::new(law(by_trace))]))
        });
        let lists = ["eigenvalues", "trace", "max", "vectors", "loadings"];
        Description {
            inputs: choices.inputs(),
            fields: of_rank_0
                .into_iter()
                .chain(lists.map(|own| Field::number(own).list()))
                .collect(),
            depends_on_level: case == Case::None,
            reach: choices.layout(1, choices.most_lags(100)).restricted,
            ..Description::with_law(Tail::Right, law(self.by_trace))
        }
    }

    fn cost(&self, length: usize) -> f64 {
        self.choices.cost(length)
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, model: &mut Model<L>, out: &mut Output<L>) {
        let Some(at) = self.choices.of_tile(tile, out) else { return };
        if !model.fit(tile, at, out) {
            return;
        }
        let (rows, mut trace) = (at.rows(tile.values.len()), L::zero());
        for (rank, &odds) in model.odds[..at.series].iter().enumerate().rev() {
            let max = odds.map(f64::ln_1p) * L::count(rows);
            trace += max;
            out.set(EIGENVALUES, rank, odds / (odds + 1.0));
            out.set(TRACE, rank, trace);
            out.set(MAX, rank, max);
            if rank == self.rank {
                out.report(at.lags, rows, [if self.by_trace { trace } else { max }, trace, max]);
            }
        }
        if out.wants(VECTORS) || out.wants(LOADINGS) {
            write_relations(tile, at, model, out);
        }
    }
}
