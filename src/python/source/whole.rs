//! Whole series, one after another in one array: for exports, and for the `Differencer`.

use std::sync::{Mutex, PoisonError};

use crate::driver::{Control, LONGEST_WIDE, Stopped, share};
use crate::memory;
use crate::panel::Panel;

/// Values, ticks, and where each series starts in them.
pub type Flat = (Vec<f64>, Vec<i64>, Vec<i64>);

/// Goes through the series in order on the calling thread, and stops at Ctrl-C.
pub fn in_order(
    count: usize,
    effort: usize,
    control: &mut Control,
    work: impl FnMut(std::ops::Range<usize>) + Send,
) -> Result<(), Stopped> {
    let work = Mutex::new(work);
    control.threads = Some(1);
    share(count, effort, control, &|blocks, _| {
        blocks.for_each(&mut *work.lock().unwrap_or_else(PoisonError::into_inner));
    })
}

pub fn flatten(panel: &Panel, raw: bool, control: &mut Control) -> Result<Flat, Stopped> {
    let (mut values, mut ticks, mut offsets) = (Vec::new(), Vec::new(), vec![0]);
    let mut buffers = Vec::new();
    in_order(panel.count(), panel.mean_rows(), control, |block| {
        let together = if panel.mean_rows() > LONGEST_WIDE { 1 } else { block.len().max(1) };
        for first in block.clone().step_by(together) {
            let read = memory::sized(&mut buffers, together.min(block.end - first));
            if raw {
                panel.read_rows(first, read);
            } else {
                panel.read_many(first, true, read);
            }
            for series in read {
                series.restore_offset();
                memory::append(&mut values, &series.values);
                memory::append(&mut ticks, &series.ticks);
                memory::push(&mut offsets, values.len() as i64);
            }
        }
    })?;
    Ok((values, ticks, offsets))
}
