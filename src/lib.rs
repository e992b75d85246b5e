//! Unit root tests for panels of time series, with series across SIMD lanes and threads.
//!
//! Each module imports only from those declared before it. The supported interface is the Python
//! package; what is public here is public for the benchmarks.

pub mod memory;

pub mod simd;

pub mod panel;

#[cfg(feature = "python")]
mod rows;

pub mod linalg;

pub mod distributions;

pub mod options;

pub mod kernel;

pub mod regress;

pub mod driver;

pub mod feeds;

pub mod procedures;

pub mod pooled;

#[cfg(feature = "python")]
mod python;

#[cfg(test)]
mod tests;
