//! Sharing blocks of work among threads that live for one call. With no pool, a fork finds no
//! threads missing, and calls from several Python threads share nothing.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::LONGEST_WIDE;
use crate::memory;
use crate::simd;

const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// Below this many values, starting a thread costs more than it saves.
const LEAST_SHARED_EFFORT: usize = 40_000;

pub struct Control<'a> {
    /// The most threads to use; by default, one for each core that the process may use.
    pub threads: Option<usize>,
    /// Told now and then, on the calling thread, how many entries are done. False stops the work.
    pub poll: &'a mut dyn FnMut(usize) -> bool,
}

/// The poll asked to stop.
#[derive(Debug)]
pub struct Stopped;

/// The ranges of entries that fall to one thread.
pub type Blocks<'a> = &'a mut dyn Iterator<Item = Range<usize>>;

/// One thread's job: to go through blocks, asking in long loops whether the work has been stopped.
type Worker<'a> = dyn Fn(Blocks, &dyn Fn() -> bool) + Sync + 'a;

/// Runs `work` on each thread, the calling one included, until `0..count` is used up. `effort` is
/// the number of values that an entry visits. If any thread runs out of memory, all stop, and the
/// calling one then does as if it had.
pub fn share(
    count: usize,
    effort: usize,
    control: &mut Control,
    work: &Worker,
) -> Result<(), Stopped> {
    let threads = match control.threads {
        _ if count < 2 || count.saturating_mul(effort) < LEAST_SHARED_EFFORT => 1,
        Some(threads) => threads.max(1),
        None => std::thread::available_parallelism().map_or(1, usize::from),
    };
    let size = block_size(count, effort.max(1), threads);
    let (next, begun, stop) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let shortage = OnceLock::new();
    let run = |stopped: &dyn Fn() -> bool| {
        let mut claimed = 0..0;
        let mut blocks = std::iter::from_fn(|| {
            if claimed.is_empty() {
                // A thread fetches the data after its block, so it takes the next blocks too while
                // that leaves plenty for the others.
                let left = count.saturating_sub(next.load(Relaxed));
                let entries = size * (left / (8 * size * threads)).clamp(1, 32);
                let start = next.fetch_add(entries, Relaxed);
                claimed = start..count.min(start + entries);
            }
            let block = claimed.start..claimed.end.min(claimed.start + size);
            claimed.start = block.end;
            begun.fetch_add(block.len(), Relaxed);
            (!block.is_empty() && !stopped()).then_some(block)
        });
        if let Err(lacking) = memory::catching(|| work(&mut blocks, stopped)) {
            shortage.get_or_init(|| lacking);
            stop.store(true, Relaxed);
        }
    };
    let (poll, polled) = (RefCell::new(&mut *control.poll), Cell::new(Instant::now()));
    let watch = || {
        if polled.get().elapsed() >= POLL_INTERVAL && !stop.load(Relaxed) {
            let done = begun.load(Relaxed).saturating_sub(size * threads).min(count);
            stop.fetch_or(!poll.borrow_mut()(done), Relaxed);
            polled.set(Instant::now());
        }
        stop.load(Relaxed)
    };
    if threads == 1 {
        run(&watch);
    } else {
        std::thread::scope(|scope| {
            let (alive, all_done) = mpsc::channel::<()>();
            for _ in 1..threads.min(count.div_ceil(size)) {
                let (alive, run, stop) = (alive.clone(), &run, &stop);
                let helper = move || {
                    run(&|| stop.load(Relaxed));
                    drop(alive);
                };
                // If the system has no more threads to give, those that we have do the work.
                if std::thread::Builder::new().spawn_scoped(scope, helper).is_err() {
                    break;
                }
            }
            drop(alive);
            run(&watch);
            while all_done.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                watch();
            }
        });
    }
    if let Some(lacking) = shortage.into_inner() {
        lacking.raise();
    }
    if stop.into_inner() { Err(Stopped) } else { Ok(()) }
}

/// How many entries a thread takes at a time: whole tiles, enough to use whole cache lines where
/// time is in rows, and few enough to stay in the cache and to keep every thread busy.
fn block_size(count: usize, effort: usize, threads: usize) -> usize {
    if effort > LONGEST_WIDE {
        return 1;
    }
    let width = simd::width();
    // A few series are better shared, in the middle lane, than left to one thread's wide one.
    let share = count.div_ceil(threads).min(256);
    let fair = share.next_multiple_of(if share <= 4 { width.min(4) } else { width });
    (16_384 / effort).clamp(8, 256).next_multiple_of(width.max(8)).min(fair).max(1)
}
