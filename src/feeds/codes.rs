//! Series whose least or greatest value could be a code for a missing one, such as -999.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::read_block;
use crate::driver::{Control, Stopped, share};
use crate::memory;
use crate::panel::Panel;
use crate::simd::auto_vectorized;

const FEWEST_REPEATS: usize = 3;
/// Of one number, which is then an ordinary value if it is a code in none.
const MOST_SERIES: usize = 100;

/// Each of the first `count` series that ends in one of the `known` codes, which rise, or in a
/// short negative number that recurs; with that end.
pub fn suspects(
    panel: &Panel,
    count: usize,
    known: &[f64],
    control: &mut Control,
) -> Result<Vec<(usize, f64)>, Stopped> {
    let found = Mutex::new(Vec::new());
    let look = |index: usize, values: &[f64]| {
        for end in suspect_ends(values, known) {
            memory::push(&mut found.lock().unwrap_or_else(PoisonError::into_inner), (index, end));
        }
    };
    share(count.min(panel.count()), panel.mean_rows() / 8, control, &|blocks, _| {
        let mut buffers = Vec::new();
        for mut block in blocks {
            while let Some(values) = block.clone().next().and_then(|index| panel.borrow(index)) {
                look(block.start, values);
                block.start += 1;
            }
            read_block(panel, block, false, &mut buffers, |first, series| {
                for (index, series) in (first..).zip(series) {
                    series.restore_offset();
                    look(index, &series.values);
                }
            });
        }
    })?;
    let (mut found, mut tries) =
        (found.into_inner().unwrap_or_else(PoisonError::into_inner), HashMap::new());
    found.sort_unstable_by_key(|&(index, end)| (index, end.to_bits()));
    found.retain(|&(_, end)| {
        memory::reserve_entry(&mut tries);
        *tries.entry(end.to_bits()).and_modify(|count| *count += 1).or_insert(1) <= MOST_SERIES
    });
    Ok(found)
}

/// Those of one series.
pub fn suspect_ends(values: &[f64], known: &[f64]) -> impl Iterator<Item = f64> + use<> {
    let [least, greatest] = auto_vectorized(|| ends(values));
    let is_known = |end: f64| known.binary_search_by(|code| code.total_cmp(&end)).is_ok();
    let suspect = [is_known(least) || recurs(least, values), is_known(greatest)];
    [least, greatest].into_iter().zip(suspect).filter_map(|(end, is)| is.then_some(end))
}

/// The least and the greatest of the values that are present.
#[inline(always)]
fn ends(values: &[f64]) -> [f64; 2] {
    let lesser = |least: f64, value: f64| if value < least { value } else { least };
    let greater = |most: f64, value: f64| if value > most { value } else { most };
    let (blocks, rest) = values.as_chunks::<16>();
    let (mut least, mut most) = ([f64::INFINITY; 16], [f64::NEG_INFINITY; 16]);
    for block in blocks {
        for place in 0..16 {
            least[place] = lesser(least[place], block[place]);
            most[place] = greater(most[place], block[place]);
        }
    }
    let all = |ends: [f64; 16]| ends.into_iter().chain(rest.iter().copied());
    [all(least).fold(f64::INFINITY, lesser), all(most).fold(f64::NEG_INFINITY, greater)]
}

fn recurs(least: f64, values: &[f64]) -> bool {
    let short = || least < -1e6 || ((least * 100.0).round() / 100.0) as f32 == least as f32;
    let repeats = || values.iter().filter(|&&value| value == least).count();
    least < 0.0 && least.is_finite() && short() && repeats() >= FEWEST_REPEATS
}
