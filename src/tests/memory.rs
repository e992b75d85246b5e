//! Under any cap on memory, a run ends or gives an error. An allocation that does not go through
//! `memory` would abort these tests.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::{SCHEME, all_names, draws, list, matrix, procedure, quarterly, run, walk, walks};
use crate::driver::{Control, Feed, share};
use crate::feeds::{Groups, Resampled};
use crate::memory;
use crate::procedures::ALL;

const LENGTH: usize = 1100;
/// Just under a series' worth.
const LARGE: usize = 8192;

thread_local! {
    /// How many more large allocations this thread gets.
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Rationed;

// SAFETY: it either passes a request on, or refuses it.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE {
            let Some(left) = ALLOWED.get().checked_sub(1) else { return std::ptr::null_mut() };
            ALLOWED.set(left);
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

#[test]
fn any_large_allocation_may_fail() {
    let mut series: Vec<_> = walks(3, LENGTH).rows().into_iter().map(|row| row.to_vec()).collect();
    series[2][0] = f64::NAN;
    let by_time = walks(LENGTH, 4);
    let (panel, side_by_side, process) = (list(&series), matrix(by_time.t()), walk());
    let singles: [&dyn Feed; 4] = [
        &panel,
        &side_by_side,
        &draws(&process, LENGTH, 9, 1),
        &Resampled { original: &panel, entries: 0..1, reps: 2, seed: 0, scheme: SCHEME },
    ];
    for (name, _) in ALL {
        let procedure = procedure(&format!("{name} trim=0.49 min_window={}", LENGTH - 5));
        let size = procedure.description.inputs;
        let members: Vec<u32> = (0..2 * size).map(|place| (place % 3) as u32).collect();
        let groups: [&dyn Feed; 2] =
            [&Groups::new(&panel, &members, size), &draws(&process, 2, LENGTH, size)];
        let feeds = if size > 1 {
            &groups
        } else if *name == "adf" {
            &singles[..]
        } else {
            &singles[..1]
        };
        for &feed in feeds {
            let feed = &quarterly(feed);
            let ends = |&allowed: &usize| {
                ALLOWED.set(allowed);
                let outcome = memory::catching(|| run(&procedure, feed, &all_names(&procedure), 1));
                ALLOWED.set(usize::MAX);
                outcome.is_ok()
            };
            assert!((0..100).find(ends).is_some_and(|needed| needed > 0), "{name}");
        }
    }
}

#[test]
fn a_helper_that_runs_out_stops_every_thread_and_gives_the_size() {
    let caller = std::thread::current().id();
    let outcome = memory::catching(|| {
        let mut control = Control { threads: Some(2), poll: &mut |_| true };
        share(1000, 1000, &mut control, &|_, stopped| {
            if std::thread::current().id() != caller {
                memory::sized(&mut Vec::<f64>::new(), usize::MAX);
            }
            while !stopped() {}
        })
    });
    assert_eq!(outcome.unwrap_err().bytes, 8 * usize::MAX as u128);
}
