//! Putting rows in order, by their series and then by the rank of their time.

use crate::memory;

/// The steps that are remembered, so that most are listed only once.
const REMEMBERED: usize = 1 << 14;
const PIECE: usize = 4096;

/// Where each series starts once the rows are in order, and whether they are already. Nothing if
/// a row's series is beyond the `count`.
pub fn count_rows<'a>(
    series: &'a [u32],
    ranks: &'a [u32],
    count: usize,
) -> Option<(Vec<i64>, bool)> {
    let mut offsets = memory::zeroed::<i64>(count.checked_add(1)?);
    // Without branches, so that it vectorises.
    let mut pieces = (1..series.len().min(ranks.len())).step_by(PIECE);
    let sorted = pieces.all(|start| {
        let steps = |all: &'a [u32]| all[start - 1..].iter().zip(&all[start..]).take(PIECE);
        let rows = steps(series).zip(steps(ranks));
        rows.fold(true, |all, ((a, b), (s, t))| all & ((a < b) | ((a == b) & (s <= t))))
    });
    if sorted {
        let mut rest = series;
        while let Some(&own) = rest.first() {
            let mut reach = 1;
            while rest.get(reach) == Some(&own) {
                reach *= 2;
            }
            let rows = rest[..reach.min(rest.len())].partition_point(|&other| other == own);
            (*offsets.get_mut(own as usize + 1)?, rest) = (rows as i64, &rest[rows..]);
        }
    } else {
        for &own in series {
            *offsets.get_mut(own as usize + 1)? += 1;
        }
    }
    for own in 0..count {
        offsets[own + 1] += offsets[own];
    }
    Some((offsets, sorted))
}

/// Writes the stable order of fewer than 2³¹ rows, and their ranks in that order.
pub fn sort_rows(
    series: &[u32],
    ranks: &[u32],
    offsets: &[i64],
    order: &mut [i64],
    sorted_ranks: &mut [u32],
) {
    let mut next = memory::collect(offsets.iter().map(|&start| start as u32));
    for (row, (&own, &rank)) in series.iter().zip(ranks).enumerate() {
        let place = &mut next[own as usize];
        order[*place as usize] = i64::from(rank) << 31 | row as i64;
        *place += 1;
    }
    for ends in offsets.windows(2) {
        let rows = ends[0] as usize..ends[1] as usize;
        order[rows.clone()].sort_unstable();
        for (packed, rank) in order[rows.clone()].iter_mut().zip(&mut sorted_ranks[rows]) {
            (*rank, *packed) = ((*packed >> 31) as u32, *packed & i64::from(i32::MAX));
        }
    }
}

/// What follows what within the series.
pub struct Steps {
    /// Each rank and the next, at least once, as `earlier * times + later`.
    pub pairs: Vec<i64>,
    /// The first row that has the time of the one before.
    pub repeat: Option<usize>,
}

pub fn steps(sorted_ranks: &[u32], offsets: &[i64], times: u32) -> Steps {
    let mut found = Steps { pairs: Vec::new(), repeat: None };
    let mut seen = vec![-1; (times as usize).clamp(1, REMEMBERED).next_power_of_two()];
    let mask = seen.len() - 1;
    for ends in offsets.windows(2) {
        let start = ends[0] as usize;
        for (step, ranks) in sorted_ranks[start..ends[1] as usize].windows(2).enumerate() {
            let pair = (u64::from(ranks[0]) * u64::from(times) + u64::from(ranks[1])) as i64;
            let slot = &mut seen[ranks[0] as usize & mask];
            if *slot != pair {
                *slot = pair;
                memory::push(&mut found.pairs, pair);
                if ranks[0] == ranks[1] {
                    found.repeat.get_or_insert(start + step + 1);
                }
            }
        }
    }
    found
}
