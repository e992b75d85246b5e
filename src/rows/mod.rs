//! The loops over a long table's rows: numbering its ids and times, and putting it in order.

mod numbering;
mod sorting;

pub use numbering::{Numbering, Text};
pub use sorting::{count_rows, sort_rows, steps};
