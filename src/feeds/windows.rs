//! Rolling windows as a feed. Each is tested afresh where it lies, so nothing drifts.

use crate::driver::{Feed, Item, Reader};
use crate::panel::{Panel, Series, Status};

pub struct Windows<'a, 'p> {
    pub panel: &'a Panel<'p>,
    pub length: usize,
    pub step: usize,
    /// The entry of each series' first window, and then the number of entries. A series shorter
    /// than the window has one entry, which says so.
    pub starts: &'a [i64],
}

impl Feed for Windows<'_, '_> {
    fn count(&self) -> usize {
        self.starts.last().map_or(0, |&count| count as usize)
    }

    fn mean_length(&self) -> usize {
        self.length
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (mut series, mut buffered) = (Series::default(), None);
        Box::new(move |mut block, sink| {
            while !block.is_empty() {
                let owner = self.starts.partition_point(|&start| start as usize <= block.start) - 1;
                if buffered.replace(owner) != Some(owner) {
                    self.panel.read(owner, false, &mut series);
                    if keep_level {
                        series.restore_offset();
                    }
                }
                let entries = block.start..block.end.min(self.starts[owner + 1] as usize);
                block.start = entries.end;
                let window = |index: usize| {
                    let start = (index - self.starts[owner] as usize).checked_mul(self.step)?;
                    let values = series.values.get(start..)?.get(..self.length)?;
                    Some(Item { values, ..Item::of(index, &series) })
                };
                sink.take(&mut entries.clone().filter_map(window));
                for index in entries.filter(|&index| window(index).is_none()) {
                    sink.refuse(index, Status::TooShort);
                }
            }
        })
    }
}
