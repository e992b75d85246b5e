//! Tests that need feeds, the driver and kernels together.

mod contract;
mod driver;
mod lanes;
mod memory;

use ndarray::{Array2, ArrayView2, Axis, aview1};

use crate::driver::{Control, Feed, Keep, Outcome, Procedure, Values};
use crate::feeds::{Arima, Criterion, Draws, Process, Scheme, Stream, WithOption};
use crate::panel::{Block, Cells, Layout, Panel, PerSeries};
use crate::procedures;

/// Every option of every kernel. A kernel that is added without its own fails these tests.
const OPTIONS: &str = "max_frequency=3 method=exact-whittle bandwidth=None \
    trend=c lags=2 max_lags=None level=0.05 variant=corrected order=2 k=3 \
    regressors=1 min_window=None kernel=bartlett trim=0.15 model=both hypothesis=unit-root \
    horizon=4 robust=true dummies=true lagged_level=true series=2 period=None breaks=2 \
    rank=1 max_breaks=None";

const SCHEME: Scheme = Scheme {
    least_order: PerSeries::Same(1),
    criterion: Criterion::Bic,
    with_drift: false,
    corrections: None,
};

/// A kernel's name, and the options in which it differs from [`OPTIONS`].
fn procedure(text: &str) -> Procedure {
    // Its level is an interval's, not a test's.
    let text = text.replace("persistence", "persistence level=0.9 reps=19 seed=0");
    let text = text.replace("long_run", "long_run method=dols leads=1 bandwidth=short");
    let text = text.replace("gregory_hansen", "gregory_hansen model=regime");
    // The kernels of a panel's units have a window, and the first of two options counts.
    let of_units = ["pedroni", "kao_", "westerlund"].iter().any(|name| text.starts_with(name));
    let text = if of_units { text + " bandwidth=short leads=1" } else { text };
    let with = |statistic| procedures::parse(&format!("{text} {OPTIONS} statistic={statistic}"));
    let statistics = ["tau", "min", "mzt", "all", "max", "phi2"];
    statistics.into_iter().map(with).reduce(Result::or).unwrap().unwrap()
}

/// With the period that the seasonal kernels need.
fn quarterly(feed: &dyn Feed) -> WithOption<'_> {
    WithOption { feed, option: PerSeries::Same(4) }
}

fn walk() -> Process {
    Process::Arima(Arima { sums: 1, ..Arima::default() })
}

fn draws(process: &Process, count: usize, length: usize, members: usize) -> Draws<'_> {
    Draws { process, length, count, seed: 0, stream: Stream::Sample, members }
}

/// Series by rows.
fn walks(count: usize, length: usize) -> Array2<f64> {
    let mut control = Control { threads: Some(1), poll: &mut |_| true };
    let values = draws(&walk(), count, length, 1).sample(&mut control).unwrap();
    Array2::from_shape_vec((count, length), values).unwrap()
}

fn matrix(cells: ArrayView2<f64>) -> Panel {
    Panel::new(Layout::plain(vec![Block::new(Cells::F64(cells), None).unwrap()])).unwrap()
}

fn list(series: &[Vec<f64>]) -> Panel<'_> {
    let block = |values| Block::new(Cells::F64(aview1(values).insert_axis(Axis(0))), None).unwrap();
    Panel::new(Layout::plain(series.iter().map(|values| block(values)).collect())).unwrap()
}

fn run(procedure: &Procedure, feed: &dyn Feed, keep: &[&str], threads: usize) -> Outcome {
    procedure.check(feed).unwrap();
    let keep: Vec<_> =
        keep.iter().map(|name| Keep::named(name, &procedure.description).unwrap()).collect();
    procedure
        .run(feed, &keep, &mut Control { threads: Some(threads), poll: &mut |_| true })
        .unwrap()
}

fn all_names(procedure: &Procedure) -> Vec<&str> {
    let fields = procedure.description.fields.iter().map(|field| &*field.name);
    fields.chain(["lags", "nobs", "length"]).collect()
}

fn floats(values: &Values) -> &[f64] {
    let Values::Floats(values) = values else { panic!("these are integers") };
    values
}
