//! Where entries come from: a panel's series, windows or groups, random draws, or bootstrap copies.

mod additions;
mod bootstrap;
mod codes;
mod draws;
mod flipped;
mod groups;
mod in_lanes;
mod normals;
mod process;
mod series;
mod sieve;
mod system_sieve;
mod windows;

pub use additions::{Beside, Member, Runs, WithOption};
pub use bootstrap::{Corrections, Resampled, Scheme};
pub use codes::{suspect_ends, suspects};
pub use draws::{Draws, Generator, Stream, generator};
pub use flipped::Flipped;
pub use groups::{GroupWindows, Groups};
pub use process::{Arima, Process};
pub use series::{read_block, summaries, survey, ticks_at};
pub use sieve::{Criterion, Sieve, Signs};
pub use system_sieve::{Correction, SystemSieve};
pub use windows::{Cuts, Windows};
