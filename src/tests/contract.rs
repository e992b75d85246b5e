//! Several inputs, an option for each entry, and fields of every kind.

use ndarray::s;

use super::{SCHEME, floats, list, matrix, procedure, run, walks};
use crate::distributions::Tail;
use crate::driver::{Feed, Item, Keep, Procedure, Values};
use crate::feeds::{Beside, Groups, Resampled, WithOption};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::panel::{PerSeries, Rounding, Status};
use crate::simd::Lane;

const NAN: f64 = f64::NAN;
const SEASON: List = List(0);
const PLACES: List = List(1);

/// Its statistic is the option. It lists each series' first value, and every option-th value of
/// the last series with its place.
#[derive(Debug)]
struct Toy {
    inputs: usize,
}

impl Kernel for Toy {
    type Workspace<L: Lane> = ();

    fn describe(&self) -> Description {
        let mut fields = vec![
            Field::number("season").list(),
            Field::new("period", Kind::Integer),
            Field::position("places").list(),
        ];
        fields.extend((0..self.inputs).map(|input| Field::number(format!("first_{input}"))));
        Description { inputs: self.inputs, fields, ..Description::new(Tail::Left) }
    }

    fn run<L: Lane>(&self, tile: Tile<L>, _: &mut (), out: &mut Output<L>) {
        let (last, period) = (tile.series(self.inputs - 1), L::splat(tile.option as f64));
        for (place, time) in (0..last.values.len()).step_by(tile.option.max(1) as usize).enumerate()
        {
            out.set(SEASON, place, last.values[time] / last.scale);
            out.set(PLACES, place, L::count(time));
        }
        let firsts =
            (0..self.inputs).map(|input| tile.series(input).values[0] / tile.series(input).scale);
        out.report(0, 1, [period, period].into_iter().chain(firsts));
    }
}

fn toy(inputs: usize) -> Procedure {
    Procedure::new(Toy { inputs })
}

fn fixed<'a>(values: &'a [f64], roundings: &'a [Rounding]) -> Item<'a> {
    Item { index: 0, values, roundings }
}

#[test]
fn each_entry_meets_its_own_option_in_any_layout() {
    let cells = walks(40, 12);
    let by_time = cells.t().as_standard_layout().into_owned();
    let periods: Vec<i64> =
        (0..40).map(|entry| if entry < 9 { 4 } else { 1 + entry % 3 }).collect();
    for panel in [matrix(cells.view()), matrix(by_time.t())] {
        let feed = WithOption { feed: &panel, option: PerSeries::Each(&periods) };
        let outcome = run(&toy(1), &feed, &["period", "season"], 1);
        assert_eq!(outcome.kept[0].values, Values::Integers(periods.clone()));
        let every = |entry: usize| cells.slice(s![entry, ..;periods[entry] as usize]).to_vec();
        assert_eq!(floats(&outcome.kept[1].values), (0..40).flat_map(every).collect::<Vec<_>>());
    }
}

#[test]
fn bootstrap_copies_keep_the_option_and_the_fixed_series() {
    let (cells, dummy) = (walks(3, 4), [7.0, 0.0, 0.0, 0.0]);
    let feed = &WithOption { feed: &matrix(cells.view()), option: PerSeries::Each(&[5, 6, 7]) };
    let original = &Beside { feed, fixed: fixed(&dummy, &[Rounding::PLAIN]) };
    let copies = Resampled { original, entries: 1..3, reps: 3, seed: 0, scheme: SCHEME };
    let outcome = run(&toy(2), &copies, &["first_1"], 1);
    assert_eq!(outcome.statistic, [6.0, 6.0, 6.0, 7.0, 7.0, 7.0]);
    assert_eq!(floats(&outcome.kept[0].values), [7.0; 6]);
}

#[test]
fn a_group_is_on_its_common_dates_with_a_scale_for_each_series() {
    let series = [
        vec![1e200, 2e200, 3e200, 4e200, 5e200, NAN],
        vec![NAN, 2e-200, 3e-200, 4e-200, 5e-200, 6e-200],
        vec![NAN, NAN, 3.0, 4.0, 5.0, 6.0],
        vec![9.0; 6],
    ];
    let panel = list(&series);
    let groups = Groups::new(&panel, &[0, 1, 2, 0, 3, 1, 2, 2, 1], 3);
    let feed = WithOption { feed: &groups, option: PerSeries::Same(2) };
    let keep = ["length", "period", "places", "first_0", "first_1", "season"];
    let outcome = run(&toy(3), &feed, &keep, 1);
    let [length, period, places, first, second, season] = &outcome.kept[..] else { panic!() };
    assert_eq!(outcome.status, [0, Status::Constant as u8, 0]);
    assert_eq!(length.values, Values::Integers(vec![3, 0, 4]));
    assert_eq!(period.values, Values::Integers(vec![2, -1, 2]));
    assert_eq!(places.values, Values::Integers(vec![0, 2, 0, 2]));
    assert_eq!(places.offsets, Some(vec![0, 2, 2, 4]));
    assert_eq!((floats(&first.values)[0], floats(&second.values)[0]), (3e200, 3e-200));
    assert!(floats(&first.values)[1].is_nan());
    assert_eq!(floats(&season.values), [3.0, 5.0, 3e-200, 5e-200]);
}

#[test]
fn an_entry_has_the_status_of_its_first_bad_series() {
    let series =
        [vec![1.0, 2.0, 4.0], vec![1.0; 3], vec![1.0, NAN, 2.0], vec![1.0, f64::INFINITY, 2.0]];
    let members = [0, 1, 1, 2, 2, 1, 0, 3, 3, 2];
    let outcome = run(&toy(2), &Groups::new(&list(&series), &members, 2), &[], 1);
    use Status::{Constant, Gap, NotFinite};
    assert_eq!(outcome.status, [Constant, Constant, Gap, NotFinite, NotFinite].map(|s| s as u8));
}

#[test]
fn fixed_series_may_be_constant_but_must_be_whole_and_as_long() {
    let series = [vec![1.0, 2.0, 4.0], vec![1.0, 2.0], vec![1.0, f64::INFINITY, 2.0]];
    let statuses = |values: [f64; 6]| {
        let feed = Beside { feed: &list(&series), fixed: fixed(&values, &[Rounding::PLAIN; 2]) };
        run(&toy(3), &feed, &[], 1).status
    };
    use Status::{Gap, NotFinite, Ok, TooShort};
    assert_eq!(
        statuses([0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        [Ok, TooShort, NotFinite].map(|s| s as u8)
    );
    assert_eq!(
        statuses([0.0, 0.0, 0.0, 1.0, NAN, 1.0]),
        [Gap, TooShort, NotFinite].map(|s| s as u8)
    );
}

#[test]
fn what_a_kernel_does_not_take_or_give_is_refused() {
    let cells = walks(1, 9);
    assert!(toy(2).check(&matrix(cells.view()) as &dyn Feed).is_err());
    for name in ["first_2", "pvalue"] {
        assert!(Keep::named(name, &toy(2).description).is_err());
    }
}

#[test]
fn engle_granger_recovers_the_slopes_and_residuals_that_a_series_was_made_from() {
    // The residuals are what a walk leaves, by Gram and Schmidt, of the terms and two regressors.
    let mut cells = walks(6, 60);
    for (power, mut term) in cells.rows_mut().into_iter().take(3).enumerate() {
        term.indexed_iter_mut().for_each(|(time, cell)| *cell = (time as f64).powi(power as i32));
    }
    let mut basis = cells.clone();
    for (earlier, later) in
        (0..6).flat_map(|earlier| (earlier + 1..6).map(move |later| (earlier, later)))
    {
        let term = basis.row(earlier).to_owned();
        let share = term.dot(&basis.row(later)) / term.dot(&term);
        basis.row_mut(later).scaled_add(-share, &term);
    }
    let y = &basis.row(5) + &cells.row(3) * 2.0 - &cells.row(4) * 0.5 + &cells.row(2) * 0.01 + 9.0;
    let series = [y.to_vec(), cells.row(3).to_vec(), (&cells.row(4) * 1e100).to_vec()];
    let panel = list(&series);
    let groups = Groups::new(&panel, &[0, 1, 2, 0, 1, 1], 3);
    let outcome = run(&procedure("engle_granger trend=ctt regressors=2"), &groups, &["slopes"], 1);
    let adf = run(&procedure("adf trend=n"), &matrix(basis.slice(s![5.., ..])), &[], 1);
    let &[first, second] = floats(&outcome.kept[0].values) else { panic!() };
    for (found, expected) in
        [(first, 2.0), (second, -0.5e-100), (outcome.statistic[0], adf.statistic[0])]
    {
        assert!((found / expected - 1.0).abs() < 1e-10, "{found} is not {expected}");
    }
    assert_eq!(outcome.status, [0, Status::Singular as u8]);
}
