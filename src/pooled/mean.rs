//! A panel's mean, and random walks that are each followed by their panel's, for the CADF regression.

use super::in_order;
use crate::driver::{Control, Feed, Item, Reader, Stopped, generated};
use crate::feeds::{Arima, Process, Stream, generator};
use crate::memory;
use crate::panel::{Panel, Rounding};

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
        let (mut values, mut ticks, mut strays) = (Vec::<f64>::new(), Vec::new(), Vec::new());
        let (share, mut noise) = (0.5 / panel.count() as f64, f64::from_bits(1));
        in_order(panel, control, &mut |index, series| {
            if index == 0 {
                (ticks, values) =
                    (memory::copy(&series.ticks), memory::zeroed(series.values.len()));
            } else if series.ticks != ticks {
                return memory::push(&mut strays, index as i64);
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

    /// As a fixed series, to stand beside each of the panel's.
    pub fn item(&self) -> Item<'_> {
        let roundings = &[Rounding { absolute: 1.0, ..Rounding::PLAIN }];
        Item { index: 0, values: &self.values, roundings }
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
        self.series.saturating_mul(self.panels)
    }

    fn mean_length(&self) -> usize {
        self.length
    }

    fn members(&self) -> usize {
        2
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let process = Process::Arima(Arima { sums: 1, ..Arima::default() });
        let mut walks = memory::collect((0..self.series).map(|_| Vec::new()));
        let mut total = memory::zeroed::<f64>(self.length);
        let mut drawn = None;
        generated(2, move |index, entry| {
            let panel = index / self.series;
            if drawn.replace(panel) != Some(panel) {
                let mut generator = generator(self.seed, Stream::Null, panel as u64);
                total.fill(0.0);
                for walk in &mut walks {
                    process.draw(&mut generator, self.length, walk);
                    total.iter_mut().zip(&*walk).for_each(|(sum, value)| *sum += value);
                }
            }
            memory::append(&mut entry.values, &walks[index % self.series]);
            memory::append(&mut entry.values, &total);
            Ok(())
        })
    }
}
