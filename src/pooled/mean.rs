//! Feeds of series that are each followed by their panel's mean, for the CADF regression.

use super::in_order;
use crate::driver::{Control, Feed, Reader, Stopped, generated};
use crate::feeds::{Arima, Process, Stream, generator};
use crate::panel::{Panel, Rounding, Status, unit_scale};

/// A panel's mean on each date.
pub struct CrossMean {
    /// In units of their own rounding.
    values: Vec<f64>,
    /// The series whose dates are not the first one's. With any, the mean has no meaning.
    pub strays: Vec<i64>,
}

impl CrossMean {
    /// Without `keep_level`, the mean is less a constant.
    pub fn new(panel: &Panel, keep_level: bool, control: &mut Control) -> Result<Self, Stopped> {
        let (mut values, mut ticks, mut strays) = (Vec::new(), Vec::new(), Vec::new());
        let (share, mut noise) = (0.5 / panel.count() as f64, f64::from_bits(1));
        in_order(panel, control, &mut |index, series| {
            if index == 0 {
                ticks.clone_from(&series.ticks);
                values.resize(series.values.len(), 0.0);
            } else if series.ticks != ticks {
                return strays.push(index as i64);
            }
            if keep_level {
                series.restore_offset();
            }
            // Halves are exact, and their difference cannot overflow.
            let origin = series.values.first().filter(|_| !keep_level).map_or(0.0, |x| x * 0.5);
            for (sum, value) in values.iter_mut().zip(&series.values) {
                *sum += (value * 0.5 - origin) * share;
            }
            noise += series.noise() * 0.5 * share;
        })?;
        values.iter_mut().for_each(|value| *value /= noise);
        Ok(Self { values, strays })
    }

    pub fn length(&self) -> usize {
        self.values.len()
    }

    pub fn reader<'a>(&'a self, panel: &'a Panel, keep_level: bool) -> Reader<'a> {
        generated(move |index, series| {
            panel.read(index, false, series);
            if series.values.len() != self.length() {
                return Err(Status::Gap);
            }
            if keep_level {
                series.restore_offset();
            }
            let scale = unit_scale(&series.values);
            series.values.iter_mut().for_each(|value| *value *= scale);
            series.rounding.absolute *= scale;
            // The mean's units do not matter, so it takes those in which both halves round alike.
            let noise = series.noise();
            series.values.extend(self.values.iter().map(|value| value * noise));
            series.rounding = Rounding { absolute: noise, ..Rounding::default() };
            Ok(())
        })
    }
}

/// Panels of independent random walks, one after another. The CADF statistic does not change when
/// a multiple of the mean is added to a series, so they stand for panels with a common factor too.
pub struct WalksWithMean {
    pub series: usize,
    pub length: usize,
    pub panels: usize,
    pub seed: u64,
}

impl Feed for WalksWithMean {
    fn count(&self) -> usize {
        self.series * self.panels
    }

    fn mean_length(&self) -> usize {
        self.length
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let process = Process::Arima(Arima { sums: 1, ..Arima::default() });
        let (mut walks, mut total) = (vec![Vec::new(); self.series], vec![0.0; self.length]);
        let mut drawn = None;
        generated(move |index, series| {
            let panel = index / self.series;
            if drawn.replace(panel) != Some(panel) {
                let mut generator = generator(self.seed, Stream::Null, panel as u64);
                total.fill(0.0);
                for walk in &mut walks {
                    process.draw(&mut generator, self.length, walk);
                    total.iter_mut().zip(&*walk).for_each(|(sum, value)| *sum += value);
                }
            }
            series.values.clone_from(&walks[index % self.series]);
            series.values.extend_from_slice(&total);
            Ok(())
        })
    }
}
