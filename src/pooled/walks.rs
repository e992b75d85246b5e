//! The simulated null of the CADF regression: random walks, each followed by its panel's mean.

use std::ops::Range;

use super::Averager;
use crate::driver::{Feed, Reader, generated};
use crate::feeds::{Arima, Process, Stream, generator};
use crate::memory;

/// Panels of random walks, one after another.
///
/// The CADF statistic does not change when a multiple of the mean is added to a series, so where
/// the dates are the same, independent walks stand for those with a common factor too. Otherwise
/// they get a factor: without one, the mean's variance would move with the number of series.
pub struct WalksWithMean {
    /// Each series' dates, counted from 0.
    pub spans: Vec<Range<usize>>,
    pub panels: usize,
    pub seed: u64,
}

impl Feed for WalksWithMean {
    fn count(&self) -> usize {
        self.spans.len().saturating_mul(self.panels)
    }

    fn mean_length(&self) -> usize {
        self.spans.iter().map(Range::len).sum::<usize>() / self.spans.len().max(1)
    }

    fn members(&self) -> usize {
        2
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let (spans, process) = (&self.spans, Process::Arima(Arima { sums: 1, ..Arima::default() }));
        let dates = spans.iter().map(|span| span.end).max().unwrap_or(0);
        let balanced = spans.iter().all(|span| span.len() == dates);
        let mut walks = memory::collect(spans.iter().map(|_| Vec::new()));
        let (mut averager, mut factor, mut mean) = (Averager::default(), Vec::new(), Vec::new());
        let mut drawn = None;
        generated(2, move |index, entry| {
            let (panel, series) = (index / spans.len(), index % spans.len());
            if drawn.replace(panel) != Some(panel) {
                let mut generator = generator(self.seed, Stream::Null, panel as u64);
                if !balanced {
                    process.draw(&mut generator, dates, &mut factor);
                }
                averager.start(spans.len(), dates);
                for (walk, span) in walks.iter_mut().zip(spans) {
                    process.draw(&mut generator, span.len(), walk);
                    let common = factor.iter().skip(span.start);
                    walk.iter_mut().zip(common).for_each(|(value, shared)| *value += shared);
                    averager.add(span.clone(), walk.iter().copied());
                }
                averager.finish(&mut mean);
            }
            memory::append(&mut entry.values, &walks[series]);
            memory::append(&mut entry.values, &mean[spans[series].clone()]);
            Ok(())
        })
    }
}
