//! The kernels through the batch driver, on one thread, without Python.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ndarray::ArrayView2;
use unitroot::distributions::Trend;
use unitroot::driver::{self, AnyKernel, Control, Keep};
use unitroot::feeds::{Arima, Draws, Process, Stream};
use unitroot::panel::{Block, Cells, Layout, Panel};
use unitroot::procedures::*;
use unitroot::regress::{Bandwidth, LagChoice, LagRule, LongRunVariance, Model, Window};

const COUNT: usize = 256;
const LENGTH: usize = 500;

fn kernels(criterion: &mut Criterion) {
    let mut control = Control { threads: Some(1), poll: &mut |_| true };
    let process = &Process::Arima(Arima { sums: 1, ..Arima::default() });
    let draws = Draws {
        process,
        length: LENGTH,
        count: COUNT,
        seed: 0,
        stream: Stream::Sample,
        cointegrating: None,
    };
    let walks = draws.sample(&mut control).unwrap();
    let cells = Cells::F64(ArrayView2::from_shape((COUNT, LENGTH), &walks).unwrap());
    let panel = Panel::new(Layout::plain(vec![Block::new(cells, None).unwrap()])).unwrap();

    let (trend, model) = (Trend::Constant, Model::Both);
    let lags = LagChoice { rule: LagRule::Fixed(4), max_lags: None };
    let aic = LagChoice { rule: LagRule::Aic, ..lags };
    let variance = LongRunVariance { window: Window::Bartlett, bandwidth: Bandwidth::Fixed(18) };
    let (tau, min) = (phillips_perron::Statistic::Tau, recursive_adf::Statistic::Min);
    let hypothesis = sequential_break::Hypothesis::NoBreak;
    let kernels: [(&str, &dyn AnyKernel); 9] = [
        ("kpss", &kpss::Kpss { trend, variance }),
        ("phillips_perron", &phillips_perron::PhillipsPerron { trend, variance, statistic: tau }),
        ("adf", &adf::Adf { trend, lags, cointegrating: None }),
        ("adf_aic", &adf::Adf { trend, lags: aic, cointegrating: None }),
        ("dfgls_aic", &dfgls::Dfgls { trend, lags: aic }),
        (
            "recursive_adf",
            &recursive_adf::RecursiveAdf { trend: Trend::Linear, lags, trim: 0.25, statistic: min },
        ),
        (
            "sequential_break",
            &sequential_break::SequentialBreak { model, hypothesis, lags, trim: 0.1 },
        ),
        ("zivot_andrews", &zivot_andrews::ZivotAndrews { model, lags, trim: 0.15 }),
        ("gsadf", &gsadf::Gsadf { lags: 0, min_window: None }),
    ];
    let mut group = criterion.benchmark_group("series of 500 values");
    group.throughput(Throughput::Elements(COUNT as u64)).sample_size(20);
    for (name, kernel) in kernels {
        group.bench_function(name, |bencher| {
            bencher.iter(|| driver::run(kernel, &panel, Keep::USUAL, &mut control))
        });
    }
    group.finish();
}

criterion_group!(benches, kernels);
criterion_main!(benches);
