//! The kernels through the driver, on one thread, without Python.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ndarray::ArrayView2;
use unitroot::driver::{Control, Keep};
use unitroot::feeds::{Arima, Draws, Process, Stream};
use unitroot::panel::{Block, Cells, Layout, Panel};
use unitroot::procedures;

const COUNT: usize = 256;
const LENGTH: usize = 500;

const KERNELS: [(&str, &str); 9] = [
    ("kpss", "kpss trend=c lags=18 kernel=bartlett"),
    ("phillips_perron", "phillips_perron trend=c lags=18 kernel=bartlett statistic=tau"),
    ("adf", "adf trend=c lags=4"),
    ("adf_aic", "adf trend=c lags=aic"),
    ("dfgls_aic", "dfgls trend=c lags=aic"),
    ("recursive_adf", "recursive_adf trend=ct lags=4 trim=0.25 statistic=min"),
    ("sequential_break", "sequential_break model=both hypothesis=no-break lags=4 trim=0.1"),
    ("zivot_andrews", "zivot_andrews model=both lags=4 trim=0.15"),
    ("gsadf", "gsadf lags=0 min_window=None"),
];

fn kernels(criterion: &mut Criterion) {
    let mut control = Control { threads: Some(1), poll: &mut |_| true };
    let process = &Process::Arima(Arima { sums: 1, ..Arima::default() });
    let draws = Draws {
        process,
        length: LENGTH,
        count: COUNT,
        seed: 0,
        stream: Stream::Sample,
        members: 1,
    };
    let walks = draws.sample(&mut control).unwrap();
    let cells = Cells::F64(ArrayView2::from_shape((COUNT, LENGTH), &walks).unwrap());
    let panel = Panel::new(Layout::plain(vec![Block::new(cells, None).unwrap()])).unwrap();

    let mut group = criterion.benchmark_group("series of 500 values");
    group.throughput(Throughput::Elements(COUNT as u64)).sample_size(20);
    for (name, text) in KERNELS {
        let procedure = procedures::parse(&format!("{text} max_lags=None")).unwrap();
        // What a call from Python keeps by default, as far as the test has it.
        let scalars = procedure.description.fields.iter().filter(|field| !field.is_list);
        let names = ["pvalue", "lags", "nobs"].into_iter().chain(scalars.map(|field| &*field.name));
        let keep: Vec<_> =
            names.flat_map(|name| Keep::named(name, &procedure.description)).collect();
        group.bench_function(name, |bencher| {
            bencher.iter(|| procedure.run(&panel, &keep, &mut control))
        });
    }
    group.finish();
}

criterion_group!(benches, kernels);
criterion_main!(benches);
