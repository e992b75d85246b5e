//! The loops over a long table's rows: numbering its ids and times, and putting it in order.

mod known;
mod numbering;
mod sorting;

pub use known::Known;
pub use numbering::{Numbering, Text};
pub use sorting::{count_rows, sort_rows, steps};
