//! A panel's mean on each date, and its series beside that mean or less it.
//!
//! The mean moves by the mean step of the series that are there, so it does not jump when one
//! enters or leaves. In a balanced panel that is the plain mean.

use super::{Dates, in_order};
use crate::driver::{Control, Feed, Reader, Stopped, generated};
use crate::memory;
use crate::panel::{Panel, Rounding, Series, Status};

/// Sums over the series that step into a date, or on the first date that start there.
#[derive(Clone, Copy, Default)]
struct Day {
    series: usize,
    now: f64,
    before: f64,
}

/// Collects series, and gives their mean.
#[derive(Default)]
pub struct Averager {
    days: Vec<Day>,
    /// The dates at the end and the start of each step that passes over some.
    leaps: Vec<[usize; 2]>,
    series: usize,
}

impl Averager {
    pub fn start(&mut self, series: usize, dates: usize) {
        self.series = series;
        self.days.clear();
        memory::resize(&mut self.days, dates, Day::default());
        self.leaps.clear();
    }

    /// Adds one series, whose values are at these rising places among the dates.
    pub fn add(&mut self, places: impl Iterator<Item = usize>, values: impl Iterator<Item = f64>) {
        let (share, mut last) = (1.0 / self.series as f64, None);
        for (place, value) in places.zip(values) {
            let now = value * share;
            let first = (place == 0).then_some((0, 0.0));
            let Some((from, before)) = last.replace((place, now)).or(first) else { continue };
            let day = &mut self.days[place];
            *day = Day { series: day.series + 1, now: day.now + now, before: day.before + before };
            if from + 1 < place {
                memory::push(&mut self.leaps, [place, from]);
            }
        }
    }

    pub fn finish(&mut self, mean: &mut Vec<f64>) {
        self.leaps.sort_unstable();
        let (mut leaps, mut level) = (self.leaps.iter().peekable(), 0.0);
        mean.clear();
        memory::reserve(mean, self.days.len());
        for (place, day) in self.days.iter().enumerate() {
            // A step that passed over dates starts from the mean of its own last date.
            let mut start = level;
            while let Some(&[_, from]) = leaps.next_if(|leap| leap[0] == place) {
                start += (mean[from] - level) / day.series as f64;
            }
            if day.series > 0 {
                // The bracket is exactly 0 in a balanced panel, where no rounding then adds up.
                let share = day.series as f64 / self.series as f64;
                level = day.now / share + (start - day.before / share);
            }
            mean.push(level);
        }
    }
}

pub struct CrossMean {
    pub(super) dates: Dates,
    /// Of the series as [`shrink`] leaves them.
    values: Vec<f64>,
    /// The rounding in those.
    noise: f64,
    keep_level: bool,
}

/// Takes a series to a quarter, less a constant unless its level is kept, and gives its rounding.
/// Quarters are exact, and their differences cannot overflow.
fn shrink(series: &mut Series, keep_level: bool) -> f64 {
    if keep_level {
        series.restore_offset();
    }
    let noise = series.noise() * 0.25;
    let origin = series.values.first().filter(|_| !keep_level).map_or(0.0, |first| first * 0.25);
    series.values.iter_mut().for_each(|value| *value = *value * 0.25 - origin);
    noise
}

impl CrossMean {
    /// Without `keep_level`, the mean is less a constant.
    pub fn new(panel: &Panel, keep_level: bool, control: &mut Control) -> Result<Self, Stopped> {
        let dates = Dates::of(panel, control)?;
        let (mut averager, mut places) = (Averager::default(), Vec::new());
        let (mut values, mut noise) = (Vec::new(), f64::from_bits(1));
        averager.start(panel.count(), dates.count());
        in_order(panel, control, &mut |_, series| {
            if dates.place(&series.ticks, &mut places).is_ok() {
                noise += shrink(series, keep_level) / panel.count() as f64;
                averager.add(places.iter().copied(), series.values.iter().copied());
            }
        })?;
        averager.finish(&mut values);
        Ok(Self { dates, values, noise, keep_level })
    }

    /// Leaves a multiple of the series less the mean, which its `places` are the dates of.
    pub fn subtract(&self, series: &mut Series, places: &[usize]) {
        let absolute = shrink(series, self.keep_level) + self.noise;
        series.rounding = Rounding { absolute, ..Rounding::PLAIN };
        series.values.iter_mut().zip(places).for_each(|(value, &at)| *value -= self.values[at]);
    }
}

/// What a test does with the panel's mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// It follows each series as a second member.
    Beside,
    Subtracted,
}

/// A panel's series, each with the mean on its own dates.
pub struct WithMean<'a, 'p> {
    pub panel: &'a Panel<'p>,
    pub mean: &'a CrossMean,
    pub how: Use,
}

impl Feed for WithMean<'_, '_> {
    fn count(&self) -> usize {
        self.panel.count()
    }

    fn mean_length(&self) -> usize {
        self.panel.mean_rows()
    }

    fn members(&self) -> usize {
        1 + usize::from(self.how == Use::Beside)
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (mean, mut series, mut places) = (self.mean, Series::default(), Vec::new());
        generated(self.members(), move |index, entry| -> Result<(), Status> {
            self.panel.read(index, true, &mut series);
            mean.dates.place(&series.ticks, &mut places)?;
            if self.how == Use::Subtracted {
                mean.subtract(&mut series, &places);
            } else if keep_level {
                series.restore_offset();
            }
            entry.roundings[0] = series.rounding;
            memory::append(&mut entry.values, &series.values);
            if self.how == Use::Beside {
                // In units of its own rounding.
                entry.roundings[1].absolute = 1.0;
                let own = places.iter().map(|&at| mean.values[at] / mean.noise);
                memory::extend(&mut entry.values, own);
            }
            Ok(())
        })
    }
}
