//! Nothing depends on the width of the lane.

use ndarray::s;

use super::{SCHEME, all_names, draws, list, matrix, procedure, quarterly, run, walk, walks};
use crate::driver::{Feed, Item, Procedure, Values};
use crate::feeds::{Beside, Cuts, Groups, Resampled, Windows};
use crate::panel::Rounding;
use crate::procedures::ALL;
use crate::simd::{Instructions, TEST_LANES, TestLanes};

/// Eight lanes against fewer: portable ones, and native ones as far as the processor has them.
fn assert_same_on_eight_lanes(procedure: &Procedure, feed: &dyn Feed) {
    let [portable, fused, widest] = Instructions::WORDS.map(|(_, most)| TestLanes::AtMost(most));
    for (eight, fewer) in [(TestLanes::PortableEight, portable), (widest, fused)] {
        assert_eq!(
            bits(procedure, feed, eight),
            bits(procedure, feed, fewer),
            "{}",
            procedure.key()
        );
    }
}

fn bits(procedure: &Procedure, feed: &dyn Feed, lanes: TestLanes) -> Vec<Vec<i64>> {
    TEST_LANES.set(Some(lanes));
    let outcome = run(procedure, &quarterly(feed), &all_names(procedure), 1);
    assert!(outcome.flagged < feed.count().div_ceil(2), "{}", procedure.key());
    let of_floats = |values: Vec<f64>| {
        values
            .iter()
            .map(|value| if value.is_nan() { -1 } else { value.to_bits() as i64 })
            .collect()
    };
    let mut columns = vec![
        of_floats(outcome.statistic),
        outcome.status.iter().map(|&code| code.into()).collect(),
    ];
    for kept in outcome.kept {
        columns.extend(kept.offsets);
        columns.push(match kept.values {
            Values::Floats(values) => of_floats(values),
            Values::Integers(values) => values,
        });
    }
    columns
}

#[test]
fn every_kernel_and_feed_gives_the_same_bits_on_eight_lanes() {
    let mut cells = walks(29, 43);
    cells[[17, 20]] = f64::NAN;
    cells.row_mut(18).fill(3.0);
    cells.row_mut(19).mapv_inplace(|value| value * 1e200);
    // An outlier that needs the precise lane.
    cells[[21, 2]] = 1e7;
    let by_time = cells.t().as_standard_layout().into_owned();
    let ragged: Vec<_> = (0..29).map(|row| cells.slice(s![row, row % 3..]).to_vec()).collect();
    let mut late = by_time.clone();
    late[[0, 1]] = f64::NAN;
    let (panel, side_by_side, transposed, ragged) =
        (matrix(cells.view()), matrix(by_time.t()), matrix(late.t()), list(&ragged));
    let process = walk();
    let starts: Vec<i64> = (0..=29).map(|series| 2 * series).collect();
    let firsts: Vec<i64> = (0..58).map(|window| window % 2 * 5).collect();
    let members: Vec<u32> = (0..29).flat_map(|series| [series, (series + 1) % 29]).collect();
    let fixed =
        Item { index: 0, values: cells.row(0).to_slice().unwrap(), roundings: &[Rounding::PLAIN] };
    let feeds: [&dyn Feed; 12] = [
        &panel,
        &side_by_side,
        &transposed,
        &ragged,
        &Windows { panel: &panel, cuts: Cuts { length: 35, starts: &starts, firsts: &firsts } },
        &draws(&process, 19, 30, 1),
        &Resampled { original: &panel, entries: 0..2, reps: 9, seed: 0, scheme: SCHEME },
        &draws(&process, 19, 30, 2),
        &Resampled {
            original: &draws(&process, 2, 70, 2),
            entries: 0..2,
            reps: 9,
            seed: 0,
            scheme: SCHEME,
        },
        &Groups::new(&transposed, &members, 2),
        &Beside { feed: &side_by_side, fixed },
        &draws(&process, 19, 30, 3),
    ];
    let others = [
        "adf lags=aic",
        "ardl_bounds lags=aic trend=rc",
        "kpss lags=auto kernel=parzen",
        "engle_granger lags=bic trend=ctt",
        "lopez regressors=0",
    ];
    for procedure in ALL.iter().map(|(name, _)| *name).chain(others).map(procedure) {
        let fitting: Vec<_> = feeds.iter().filter(|&&feed| procedure.check(feed).is_ok()).collect();
        assert!(!fitting.is_empty());
        for &feed in fitting {
            assert_same_on_eight_lanes(&procedure, feed);
        }
    }
}

#[test]
fn the_fourier_transform_gives_the_same_bits_on_eight_lanes() {
    let (kpss, process) = (procedure("kpss kernel=quadratic-spectral"), walk());
    let feed = draws(&process, 9, 700, 1);
    assert_same_on_eight_lanes(&kpss, &feed);
}

#[test]
fn long_series_have_the_same_bits_alone_and_in_any_tile() {
    let (adf, cells) = (procedure("adf"), walks(8, 9000));
    let widest = TestLanes::AtMost(Instructions::Avx512);
    let of_first = |count: usize| bits(&adf, &matrix(cells.slice(s![..count, ..])), widest)[0][0];
    assert_eq!([of_first(1), of_first(3)], [of_first(8); 2]);
}

#[test]
fn series_of_many_lengths_have_the_bits_that_they_have_alone() {
    // Enough for tiles to be held back: most lengths recur, and the last hundred do not.
    let cells = walks(1100, 330);
    let length = |row: usize| if row < 1000 { 140 + row * 7 % 23 } else { 2 * row - 1870 };
    let mut series: Vec<_> =
        (0..1100).map(|row| cells.slice(s![row, ..length(row)]).to_vec()).collect();
    series[1003][50] = f64::NAN;
    series[1020].fill(3.0);
    series[1040].iter_mut().for_each(|value| *value *= 1e200);
    series[1060][2] = 1e7;
    let tests = [
        "adf lags=3",
        "adf lags=0 trend=n",
        "adf lags=7 trend=ct",
        "adf lags=aic trend=ctt",
        "adf lags=maic max_lags=9",
        "kpss trend=ct",
        "phillips_perron",
    ];
    for procedure in tests.map(procedure) {
        for (_, most) in Instructions::WORDS {
            let together = bits(&procedure, &list(&series), TestLanes::AtMost(most));
            for row in 980..1100 {
                let alone = run(&procedure, &list(&series[row..=row]), &[], 1);
                let statistic = alone.statistic[0];
                let own = if statistic.is_nan() { -1 } else { statistic.to_bits() as i64 };
                let found = (together[0][row], together[1][row]);
                assert_eq!(found, (own, alone.status[0].into()), "{} of {row}", procedure.key());
            }
        }
    }
}
