//! The pieces that tests share: deterministic terms, the ADF regression and long-run variances.

mod adf;
mod altered;
mod arma;
mod breaks;
mod candidates;
mod cointegrating;
mod detrend;
mod fourier;
mod gls;
mod gram;
mod lags;
mod long_run;
mod mending;
mod nested;
mod regimes;
mod residuals;
mod serial;
mod streamed;
mod waves;

pub use adf::{Fit, Regression};
pub use altered::{Alteration, AlteredRegression, Sample};
pub use arma::{Arma, ArmaModel};
pub use breaks::{BreakScan, Candidate, Model};
pub use candidates::{Candidates, Design, Form};
pub use cointegrating::{Cointegration, Fitted, Relation, Terms};
pub use detrend::{Detrended, Line, write_trend};
pub use gls::GlsRegression;
pub use lags::{LagChoice, LagRule, least_penalised, schwert};
pub use long_run::{Bandwidth, LongRun, LongRunVariance, Window};
pub use mending::Mending;
pub use regimes::{RunningSums, middle, spread};
pub use residuals::write_detrended;
pub use serial::SerialCorrelation;
pub use streamed::{Ends, Leftover, ResidualSums};
pub use waves::{BestFrequency, MaxFrequency, Waves, f_of_waves};
