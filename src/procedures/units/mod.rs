//! One unit's share of the tests and estimates that pool several variables of a panel.

mod kao;
mod pedroni;
mod relation;
mod westerlund;

pub use kao::{KaoFirst, KaoSecond, KaoSettings};
pub use pedroni::Pedroni;
pub use relation::UnitRelation;
pub use westerlund::Westerlund;

use crate::kernel::Field;
use crate::options::{Checked, Options};
use crate::regress::system::MOST_SERIES;

fn read_regressors(options: Options) -> Checked<usize> {
    options.get("regressors")?.whole(1, MOST_SERIES - 1)
}

/// The rows and columns of a matrix's upper triangle, by rows.
fn triangle(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(move |i| (i..size).map(move |j| (i, j)))
}

/// A field for each of those, such as `within_0_1`.
fn triangle_fields(name: &'static str, size: usize) -> impl Iterator<Item = Field> {
    triangle(size).map(move |(i, j)| Field::number(format!("{name}_{i}_{j}")))
}
