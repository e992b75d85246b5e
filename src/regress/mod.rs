//! The pieces that tests share: deterministic terms, the ADF regression and long-run variances.

mod adf;
mod breaks;
mod candidates;
mod cointegrating;
mod detrend;
mod fourier;
mod gls;
mod gram;
mod lags;
mod long_run;
mod nested;
mod regimes;
mod serial;

pub use adf::{Fit, Regression};
pub use breaks::{BreakScan, Candidate, Model};
pub use candidates::{Candidates, Design, Form};
pub use cointegrating::{Cointegration, Fitted, Relation, Terms};
pub use detrend::{Detrended, Line, write_trend};
pub use gls::GlsRegression;
pub use lags::{LagChoice, LagRule, least_penalised, schwert};
pub use long_run::{Bandwidth, LongRun, LongRunVariance, Window};
pub use regimes::{RunningSums, middle, spread};
pub use serial::SerialCorrelation;
