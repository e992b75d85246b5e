//! Least squares in lanes.

pub mod along;
mod givens;
mod gram_schmidt;
mod jacobi;
mod normal;
mod products;
mod roots;
mod transform;

pub use givens::{Givens, Update};
pub use gram_schmidt::orthonormalize;
pub use jacobi::orthogonalize;
pub use normal::Normal;
pub use products::{FEW_LAGS, Products, dot, dot_of, lagged_products, products_beyond};
pub use roots::{Sloped, zero_between};
pub use transform::{Convolution, LowFrequencies};

/// Rows that are handled together, so that their independent chains of operations overlap.
pub const ROWS: usize = 4;

/// Whether a loop over the rows of `columns` columns should ask, after `done`, if it has been
/// stopped. The work on a row grows with the square of the columns.
#[inline(always)]
pub fn time_to_ask(done: usize, columns: usize) -> bool {
    done > 0 && (columns > 32 || done.is_multiple_of(1024))
}
