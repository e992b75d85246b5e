//! Every allocation that grows with the data or an option goes through here.
//!
//! One that fails unwinds, silently, to the nearest [`catching`]: there is one around each thread's
//! work and each call from Python. So kernels need no error type, and read like their formulas.

use std::collections::HashMap;
use std::hash::Hash;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory {
    /// The size of the allocation that failed.
    pub bytes: u128,
}

/// Given back before unwinding, which needs a little memory itself.
static SPARE: Mutex<Vec<u8>> = Mutex::new(Vec::new());

impl OutOfMemory {
    fn of<T>(count: usize) -> Self {
        Self { bytes: count as u128 * size_of::<T>() as u128 }
    }

    #[cold]
    pub fn raise(self) -> ! {
        if let Ok(mut spare) = SPARE.try_lock() {
            *spare = Vec::new();
        }
        // Unlike a panic, this does not call the hook that prints.
        resume_unwind(Box::new(self))
    }
}

/// Whatever `work` was changing when it ran out of memory must be dropped.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    if let Ok(mut spare) = SPARE.try_lock() {
        let _ = spare.try_reserve_exact(1 << 16);
    }
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|payload| *payload.downcast().unwrap_or_else(|other| resume_unwind(other)))
}

/// Makes a reusable buffer `length` long, without clearing what it holds.
#[inline(always)]
pub fn sized<T: Default + Clone>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        lengthen(buffer, length);
    }
    &mut buffer[..length]
}

#[cold]
#[inline(never)]
fn lengthen<T: Default + Clone>(buffer: &mut Vec<T>, length: usize) {
    grow(buffer, length - buffer.len(), false);
    buffer.resize(length, T::default());
}

/// Makes room for `more` values, which may then be added in any way.
#[inline(always)]
pub fn reserve<T>(buffer: &mut Vec<T>, more: usize) {
    if buffer.capacity() - buffer.len() < more {
        grow(buffer, more, true);
    }
}

#[inline(always)]
pub fn push<T>(buffer: &mut Vec<T>, value: T) {
    reserve(buffer, 1);
    buffer.push(value);
}

#[inline(always)]
pub fn append<T: Clone>(buffer: &mut Vec<T>, values: &[T]) {
    reserve(buffer, values.len());
    buffer.extend_from_slice(values);
}

/// `values` must know the most that they can be.
#[inline(always)]
pub fn extend<T>(buffer: &mut Vec<T>, values: impl Iterator<Item = T>) {
    reserve(buffer, values.size_hint().1.unwrap_or(usize::MAX));
    buffer.extend(values);
}

#[inline(always)]
pub fn resize<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    reserve(buffer, length.saturating_sub(buffer.len()));
    buffer.resize(length, value);
}

/// See [`extend`].
pub fn collect<T>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut buffer = Vec::new();
    extend(&mut buffer, values);
    buffer
}

pub fn copy<T: Clone>(values: &[T]) -> Vec<T> {
    let mut buffer = Vec::new();
    append(&mut buffer, values);
    buffer
}

/// Its pages cost nothing until they are written.
pub fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Vec<T> {
    let size = OutOfMemory::of::<T>(count);
    in_turn(size.bytes, || bytemuck::try_zeroed_vec(count)).unwrap_or_else(|()| size.raise())
}

/// Makes room for one more entry.
pub fn reserve_entry<K: Eq + Hash, V>(map: &mut HashMap<K, V>) {
    if map.len() == map.capacity() {
        let size = OutOfMemory::of::<(K, V)>(2 * map.len() + 1);
        in_turn(size.bytes, || map.try_reserve(1)).unwrap_or_else(|_| size.raise());
    }
}

/// For a library that allocates up to `bytes` by itself, and would abort if it could not.
pub fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    in_turn(bytes as u128, || {
        let mut trial = Vec::<u8>::new();
        if trial.try_reserve_exact(bytes).is_err() {
            OutOfMemory::of::<u8>(bytes).raise();
        }
        // Or the compiler would take the trial away, and assume that it passed.
        drop(std::hint::black_box(trial));
        work()
    })
}

#[inline(never)]
fn grow<T>(buffer: &mut Vec<T>, more: usize, with_slack: bool) {
    let size = OutOfMemory::of::<T>(buffer.len().saturating_add(more));
    let grown = in_turn(size.bytes, || {
        (with_slack && buffer.try_reserve(more).is_ok()) || buffer.try_reserve_exact(more).is_ok()
    });
    if !grown {
        size.raise();
    }
}

/// Large allocations take turns, so that no thread takes what [`with_room`] has found for another.
#[inline]
fn in_turn<T>(bytes: u128, work: impl FnOnce() -> T) -> T {
    let _turn = (bytes >= 1 << 20).then(Turn::wait);
    work()
}

struct Turn;

/// The process in which a thread has the turn. A mutex would stay locked in a forked child.
static HOLDER: AtomicU32 = AtomicU32::new(0);

impl Turn {
    #[inline(never)]
    fn wait() -> Self {
        let process = std::process::id();
        while HOLDER.swap(process, Acquire) == process {
            std::thread::sleep(Duration::from_micros(50));
        }
        Self
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        HOLDER.store(0, Release);
    }
}
