//! Hylleberg, Engle, Granger and Yoo (1990), for any period: a test for each root of 1 - L^s.
//!
//! Their sums are an orthogonal transform of the last s levels. So the regression takes the levels
//! themselves, and each sum's coefficient is a contrast of theirs.

use super::period_of;
use super::search::{Criterion, Lags};
use super::terms::{LagProducts, Terms};
use super::waves::{Waves, add_outer, inverse_form};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::linalg::{Normal, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, MOST_LAGS, Options, Refusal};
use crate::regress::schwert;
use crate::simd::{Distinct, Lane, Mask, vectorized};

const PAIRS: List = List(0);
const STATISTICS: [(&str, Tail); 4] = [
    ("t_zero", Tail::Left),
    ("t_pi", Tail::Left),
    ("f_seasonal", Tail::Right),
    ("f_all", Tail::Right),
];
/// The degrees of freedom that a search leaves its longest regression.
const SPARE: usize = 9;

#[derive(Debug)]
pub struct Hegy {
    trend: Trend,
    dummies: bool,
    lags: Lags,
    /// A place in [`STATISTICS`].
    statistic: usize,
}

impl Hegy {
    pub fn read(options: Options) -> Checked<Self> {
        let (trend, dummies) = (options.get("trend")?.trend()?, options.get("dummies")?.flag()?);
        if dummies && trend == Trend::None {
            let remedy = "so trend='n' needs dummies=False";
            return Err(Refusal(format!("seasonal dummies include a constant, {remedy}")));
        }
        let choices = [("zero", 0), ("pi", 1), ("seasonal", 2), ("all", 3)];
        let statistic = options.get("statistic")?.choice(&choices)?;
        Ok(Self { trend, dummies, lags: Lags::read(options, MOST_LAGS)?, statistic })
    }
}

impl Kernel for Hegy {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let mut fields = Vec::from(STATISTICS.map(|(name, tail)| Field::statistic(name, tail)));
        fields.push(Field::new("period", Kind::Integer));
        fields.push(Field::statistic("pairs", Tail::Right).list());
        Description {
            fields,
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(STATISTICS[self.statistic].1)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let Some(period) = period_of(&tile) else { return out.too_short() };
        let length = tile.values.len();
        let terms = Terms::new(self.trend, self.dummies.then_some(period));
        let freedom = length.saturating_sub(2 * period + terms.count());
        let most = match self.lags {
            Lags::Fixed(lags) => lags,
            Lags::Search(_, most) => {
                let usual = schwert(12.0, length).ceil() as usize;
                most.unwrap_or(usual).min(freedom.saturating_sub(SPARE) / 2)
            }
        };
        if freedom <= 2 * most {
            return out.too_short();
        }
        let levels = sized(&mut space.levels, length);
        let reduced_from = terms.residuals(tile.values, levels, &mut space.scratch);
        space.waves.prepare(period);
        let model = Model { tile, terms, period };
        let chosen = match self.lags {
            Lags::Search(criterion, _) if most > 0 => space.search(model, criterion, most, out),
            _ => L::count(most),
        };
        for (lags, lanes) in Distinct::new(chosen) {
            out.focus(lanes);
            let sound = space.fit(model, lags);
            let ssr = space.normal.ssr();
            out.require(sound & (ssr * L::REDUCTION).gt(reduced_from));
            let variance = ssr / L::count(freedom - 2 * lags);
            let each = space.statistics(model, variance, out);
            let values = [each[self.statistic]].into_iter().chain(each).chain([L::count(period)]);
            out.report(lags, length - period - lags, values);
        }
    }
}

#[derive(Clone, Copy)]
struct Model<'a, L> {
    tile: Tile<'a, L>,
    terms: Terms,
    period: usize,
}

#[derive(Default)]
pub struct Workspace<L> {
    levels: Vec<L>,
    products: LagProducts<L>,
    normal: Normal<L>,
    waves: Waves,
    contrasts: Vec<[L; 2]>,
    scratch: Vec<L>,
}

impl<L: Lane> Workspace<L> {
    /// Factors the regression, whose levels are the columns from `first` on, among the lagged
    /// seasonal differences. Gives the lanes in which it has full rank and enough digits.
    fn factor(&mut self, model: Model<L>, lags: usize, first: usize) -> L::Mask {
        vectorized!(L, {
            let Model { tile, terms, period } = model;
            let (products, normal, size) =
                (&mut self.products, &mut self.normal, period + lags + 1);
            products.build(&self.levels[..tile.values.len()], terms, size - 1, tile.stopped);
            // A column's lag, and whether it is a seasonal difference.
            let meaning = |column: usize| match column {
                _ if column + 1 == size => (0, true),
                _ if column < first => (column + 1, true),
                _ if column < first + period => (column + 1 - first, false),
                _ => (column + 1 - period, true),
            };
            normal.resize(size);
            let with_level = sized(&mut self.scratch, size);
            for column in 0..size {
                let (lag, differenced) = meaning(column);
                for (level, cell) in with_level.iter_mut().enumerate() {
                    *cell = products.get(lag, level);
                    if differenced {
                        *cell -= products.get(lag + period, level);
                    }
                }
                for (other, cell) in (column..).zip(normal.row_from_diagonal(column)) {
                    let (lag, differenced) = meaning(other);
                    *cell = with_level[lag];
                    if differenced {
                        *cell -= with_level[lag + period];
                    }
                }
                normal.set_scale(column, products.scale);
            }
            let full_rank = normal.factor(0, tile.floor(tile.values.len()), tile.stopped);
            full_rank & normal.regress_checked(size - 1, with_level)
        })
    }

    #[inline(always)]
    fn search(&mut self, model: Model<L>, by: Criterion, most: usize, out: &mut Output<L>) -> L {
        out.confirm(self.factor(model, most, 0));
        let (normal, period, length) = (&self.normal, model.period, model.tile.values.len());
        // Exact fits tie, so that the first wins. Orders from the first collinear lag on are NaN.
        let exact = (self.products.scale * L::CANCELLATION.recip()).max(model.tile.floor(length));
        let (ssr, mut unexplained) = (sized(&mut self.scratch, most + 1), normal.ssr());
        for lags in (0..=most).rev() {
            ssr[lags] = unexplained.max(exact);
            unexplained += normal.explained_by(period + lags - 1);
        }
        let mut usable = L::Mask::splat(true);
        for lags in 1..=most {
            usable = usable & normal.kept(period + lags - 1);
            ssr[lags] = ssr[lags].or_nan(usable);
        }
        by.best(ssr, length - period - most)
    }

    /// With the levels last, so that the end of the factor has the lags projected out of them.
    #[inline(always)]
    fn fit(&mut self, model: Model<L>, lags: usize) -> L::Mask {
        self.factor(model, lags, lags)
            & self.normal.regress_checked(lags + model.period - 1, &mut self.scratch)
    }

    /// Those of [`STATISTICS`] for the last fit. It also lists the F of each pair.
    fn statistics(&mut self, model: Model<L>, variance: L, out: &mut Output<L>) -> [L; 4] {
        vectorized!(L, {
            let period = model.period;
            let mut ratios = [L::splat(f64::NAN); 2];
            for turns in 0..=period / 2 {
                if time_to_ask(turns, period) && (model.tile.stopped)() {
                    break;
                }
                if turns == 0 || 2 * turns == period {
                    let ([value, _], covariance) = self.contrast(period, turns);
                    ratios[turns.min(1)] = value / (covariance[0] * variance).sqrt();
                } else if out.wants(PAIRS) {
                    let ([cosine, sine], covariance) = self.contrast(period, turns);
                    let outer = [cosine.square(), cosine * sine, sine.square()];
                    out.set(PAIRS, turns - 1, inverse_form(covariance, outer) / (variance * 2.0));
                }
            }
            let (seasonal, all) = self.explained(period);
            let each = [seasonal / L::count(period - 1), all / L::count(period)];
            [ratios[0], ratios[1], each[0] / variance, each[1] / variance]
        })
    }

    /// The levels' coefficients times a cosine and a sine, and the covariance of those two over
    /// the residuals' variance.
    #[inline(always)]
    fn contrast(&mut self, period: usize, turns: usize) -> ([L; 2], [L; 3]) {
        let first = self.normal.size() - 1 - period;
        // The response follows the levels, so its place gathers the contrasts, with a minus.
        let left = sized(&mut self.contrasts, period + 1);
        for (place, [cosine, sine]) in left.iter_mut().zip(self.waves.of(turns)) {
            *place = [L::splat(cosine), L::splat(sine)];
        }
        left[period] = [L::zero(); 2];
        let mut covariance = [L::zero(); 3];
        for level in 0..period {
            let (own, weight) = (left[level], self.normal.weight(first + level));
            let share = [own[0] * weight, own[1] * weight];
            add_outer(&mut covariance, own, share);
            let row = &self.normal.row_from_diagonal(first + level)[1..];
            for (later, &cell) in left[level + 1..].iter_mut().zip(row) {
                *later =
                    [share[0].neg_mul_add(cell, later[0]), share[1].neg_mul_add(cell, later[1])];
            }
        }
        ([-left[period][0], -left[period][1]], covariance)
    }

    /// What the levels explain beyond their plain sum, and in all.
    #[inline(always)]
    fn explained(&mut self, period: usize) -> (L, L) {
        let (normal, response) = (&self.normal, self.normal.size() - 1);
        // The factor's rows have the same cross-products as the data's.
        let mut products = [L::zero(); 3];
        for level in response - period..response {
            let mut sum = L::zero();
            for later in level..response {
                sum += normal.get(level, later);
            }
            let (own, weight) = (normal.get(level, response), normal.weight(level));
            add_outer(&mut products, [sum, own], [sum * weight, own * weight]);
        }
        (products[2] - products[1] * (products[1] / products[0]), products[2])
    }
}
