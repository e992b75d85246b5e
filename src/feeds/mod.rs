//! Where entries come from: a panel's series, windows or groups, random draws, or bootstrap copies.

mod additions;
mod bootstrap;
mod codes;
mod draws;
mod filtered;
mod flipped;
mod groups;
pub(crate) mod in_lanes;
mod normals;
mod process;
mod series;
mod sieve;
mod system_sieve;
mod windows;

pub use additions::{Beside, Member, Runs, WithOption};
pub use bootstrap::{Corrections, Resampled, Scheme};
pub use codes::{suspect_ends, suspects};
pub(crate) use draws::generators;
pub use draws::{Draws, Generator, Stream, generator};
pub use filtered::Filtered;
pub use flipped::Flipped;
pub use groups::{GroupWindows, Groups};
pub(crate) use normals::Number;
pub use process::{Arima, Process};
pub use series::{read_block, summaries, survey, ticks_at};
pub use sieve::{Criterion, Sieve, Signs};
pub(crate) use system_sieve::regress;
pub use system_sieve::{Correction, SystemSieve};
pub use windows::{Cuts, Windows};
