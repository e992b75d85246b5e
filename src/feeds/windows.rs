//! Rolling windows as a feed. Each is tested afresh where it lies, so nothing drifts.

use std::ops::Range;

use crate::driver::{Feed, Item, Reader};
use crate::panel::{Panel, Series, Status};

/// Where the windows of some series, or of some groups, lie.
#[derive(Clone, Copy)]
pub struct Cuts<'a> {
    pub length: usize,
    /// The entry of each series' first window, and then the number of entries.
    pub starts: &'a [i64],
    /// Each entry's first row. One that does not lie within its series is too short.
    pub firsts: &'a [i64],
}

impl Cuts<'_> {
    pub fn count(&self) -> usize {
        self.firsts.len()
    }

    /// The series that an entry is a window of.
    pub fn owner(&self, index: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= index) - 1
    }

    /// An entry's rows among its owner's `total`, if there are enough.
    #[inline]
    pub fn rows(&self, index: usize, total: usize) -> Option<Range<usize>> {
        let start = usize::try_from(self.firsts[index]).ok()?;
        (start <= total.checked_sub(self.length)?).then(|| start..start + self.length)
    }
}

pub struct Windows<'a, 'p> {
    pub panel: &'a Panel<'p>,
    pub cuts: Cuts<'a>,
}

impl Feed for Windows<'_, '_> {
    fn count(&self) -> usize {
        self.cuts.count()
    }

    fn mean_length(&self) -> usize {
        self.cuts.length
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (mut series, mut buffered) = (Series::default(), None);
        Box::new(move |mut block, sink| {
            while !block.is_empty() {
                let owner = self.cuts.owner(block.start);
                if buffered.replace(owner) != Some(owner) {
                    self.panel.read(owner, false, &mut series);
                    if keep_level {
                        series.restore_offset();
                    }
                }
                let entries = block.start..block.end.min(self.cuts.starts[owner + 1] as usize);
                block.start = entries.end;
                let window = |index: usize| {
                    let values = &series.values[self.cuts.rows(index, series.values.len())?];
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
