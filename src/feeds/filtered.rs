//! What slopes that were found for a panel as a whole leave of each unit's series.

use crate::driver::{Entry, Feed, Item, Reader, Sink};
use crate::memory;
use crate::panel::{Rounding, Status};

/// From its second date on, each entry's weighted sum, and then each series less a multiple of its
/// own lag.
pub struct Filtered<'a> {
    pub original: &'a dyn Feed,
    /// One or more rows, which the entries take in turn. Each has a weight for each series, and then
    /// the multiple for each.
    pub rows: &'a [f64],
}

impl Feed for Filtered<'_> {
    fn count(&self) -> usize {
        self.original.count()
    }

    fn mean_length(&self) -> usize {
        self.original.mean_length()
    }

    fn members(&self) -> usize {
        1 + self.original.members()
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let (mut read, mut made) = (self.original.reader(true), Vec::new());
        Box::new(move |block, sink| read(block, &mut Filter { feed: self, made: &mut made, sink }))
    }
}

impl Filtered<'_> {
    fn write(&self, item: Item, entry: &mut Entry) {
        let (members, length) = (item.members(), item.length().saturating_sub(1));
        let row = item.index % (self.rows.len() / (2 * members));
        let (weights, roots) = self.rows[row * 2 * members..].split_at(members);
        entry.values.clear();
        memory::resize(&mut entry.values, length, 0.0);
        entry.roundings.clear();
        memory::push(&mut entry.roundings, Rounding::PLAIN);
        for (((values, rounding), weight), root) in item.series().zip(weights).zip(roots) {
            let size = values.iter().map(|value| value.abs()).sum::<f64>() / values.len() as f64;
            let absolute = rounding.noise(size);
            entry.roundings[0].absolute += absolute * weight.abs();
            memory::push(&mut entry.roundings, Rounding { absolute, ..Rounding::PLAIN });
            for (sum, value) in entry.values[..length].iter_mut().zip(values.iter().skip(1)) {
                *sum += weight * value;
            }
            let shocks = values.windows(2).map(|pair| pair[1] - root * pair[0]);
            memory::extend(&mut entry.values, shocks);
        }
    }
}

struct Filter<'f, 'a> {
    feed: &'f Filtered<'a>,
    made: &'f mut Vec<(usize, Entry)>,
    sink: &'f mut dyn Sink<'a>,
}

impl<'a> Sink<'a> for Filter<'_, 'a> {
    fn width(&self) -> usize {
        self.sink.width()
    }

    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        let mut count = 0;
        for item in items {
            let (index, entry) = &mut memory::sized(self.made, count + 1)[count];
            (*index, count) = (item.index, count + 1);
            self.feed.write(item, entry);
        }
        self.sink.take(&mut self.made[..count].iter().map(|(index, entry)| entry.item(*index)));
    }

    fn refuse(&mut self, index: usize, status: Status) {
        self.sink.refuse(index, status);
    }
}
