use ndarray::{ArrayView2, aview1};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const NAN: f64 = f64::NAN;

fn layout(values: &[f64]) -> Layout<'_> {
    let view = aview1(values).insert_axis(ndarray::Axis(0));
    Layout::plain(vec![Block::new(Cells::F64(view), None).unwrap()])
}

fn first_series(layout: Layout) -> Series {
    let mut series = Series::default();
    Panel::new(layout).unwrap().read(0, true, &mut series);
    series
}

#[test]
fn each_policy_treats_an_absent_row() {
    let (values, ticks) = ([NAN, 1.0, 4.0, 5.0, NAN], [0, 1, 4, 5, 6]);
    let read = |gaps| first_series(Layout { ticks: Some(&ticks), gaps, ..layout(&values) });
    assert_eq!(read(Gaps::Interpolate).values, [1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!(read(Gaps::Join).ticks, [1, 4, 5]);
    assert_eq!(read(Gaps::Longest).values, [4.0, 5.0]);
    assert_eq!(Status::of(&read(Gaps::Flag).values, Rounding::default()), Status::Gap);
}

#[test]
fn three_closed_weeks_are_no_gap_but_a_day_more_is() {
    let values = [1.0, NAN, 2.0];
    let read = |last| {
        let ticks = [4, 5, last];
        first_series(Layout {
            ticks: Some(&ticks),
            day: 1,
            schedule: Schedule::Market,
            ..layout(&values)
        })
    };
    assert_eq!((read(26).values, read(26).closed_weekdays), (vec![1.0, 2.0], 15));
    assert_eq!(Status::of(&read(27).values, Rounding::default()), Status::Gap);
}

#[test]
fn wide_integers_keep_their_last_digit() {
    let cells = [i64::MAX - 3, i64::MAX - 2, i64::MAX];
    let block = Block::new(Cells::I64(ArrayView2::from_shape((1, 3), &cells).unwrap()), None);
    let steps = vec![Step::Diff(PerSeries::Same(1), PerSeries::Same(1))];
    assert_eq!(
        first_series(Layout { steps, ..Layout::plain(vec![block.unwrap()]) }).values,
        [1.0, 2.0]
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_times_give_one_rising_tick_for_each_value(
        rows in prop::collection::btree_map(
            prop_oneof![-40..40i64, any::<i64>()],
            prop_oneof![Just(NAN), any::<f64>()],
            0..30,
        ),
        gaps in prop::sample::select(&[0, 1, 2, 3, 4][..]),
        schedule in 0..6usize,
        day in prop::sample::select(&[0, 1, 24][..]),
        step in 1..4i64,
    ) {
        let (ticks, values): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let gaps = [Gaps::Flag, Gaps::Longest, Gaps::Join, Gaps::Interpolate, Gaps::Zero][gaps];
        use Schedule::*;
        let schedule = [Regular, Loose, Market, Open, Weekdays, Rows][schedule];
        let day = if schedule == Market { day.max(step) } else { day };
        let (ticks, step) = (Some(&ticks[..]), PerSeries::Same(step));
        let series = first_series(Layout { ticks, step, day, schedule, gaps, ..layout(&values) });
        prop_assert_eq!(series.values.len(), series.ticks.len());
        prop_assert!(series.ticks.is_sorted_by(|a, b| a < b));
    }
}
