//! The tests, a file for each: options in, one tile's statistics out.

mod adf;
mod adf_phi;
mod ardl;
mod bai_perron;
mod bierens;
mod break_search;
mod breitung;
mod cadf;
mod dfgls;
mod diagnostics;
mod disturbances;
mod engle_granger;
mod ers_point_optimal;
mod extreme;
mod fourier_adf;
mod fourier_kpss;
mod gregory_hansen;
mod gsadf;
mod hadri;
mod harris_tzavalis;
mod johansen;
mod kpss;
mod kss;
mod leybourne_mccabe;
mod llc;
mod long_memory;
mod long_run;
mod lopez;
mod ng_perron;
mod persistence;
mod phillips_ouliaris;
mod phillips_perron;
mod posterior;
mod recursive_adf;
mod residuals;
mod seasonal;
mod sequential_break;
mod symptoms;
mod trend_test;
mod union;
mod units;
mod variance_ratio;
mod zivot_andrews;

use crate::driver::Procedure;
use crate::options::{Checked, Given, Named, Options};

/// The values that a break test's default lag search keeps beside twice its lags and its
/// deterministic terms. With fewer, a short series is left with no power.
const BREAK_TEST_SPARE: usize = 9;

type Read = fn(Options) -> Checked<Procedure>;

/// Every kernel, by name.
pub const ALL: &[(&str, Read)] = &[
    ("adf", |o| adf::Adf::read(o).map(Procedure::new)),
    ("adf_by_f_tests", |o| adf::Adf::read_by_f_tests(o).map(Procedure::new)),
    ("adf_phi", |o| adf_phi::AdfPhi::read(o).map(Procedure::new)),
    ("ardl_bounds", |o| ardl::Ardl::read(o).map(Procedure::new)),
    ("bai_perron", |o| bai_perron::BaiPerron::read(o).map(Procedure::new)),
    ("bierens", |o| bierens::Bierens::read(o).map(Procedure::new)),
    ("breitung", |o| breitung::Breitung::read(o).map(Procedure::new)),
    ("cadf", |o| cadf::Cadf::read(o).map(Procedure::new)),
    ("canova_hansen", |o| seasonal::CanovaHansen::read(o).map(Procedure::new)),
    ("centred", |_| Ok(Procedure::new(residuals::Centred))),
    ("dfgls", |o| dfgls::Dfgls::read(o).map(Procedure::new)),
    ("diagnostics", |o| diagnostics::Diagnostics::read(o).map(Procedure::new)),
    ("disturbances", |_| Ok(Procedure::new(disturbances::Disturbances))),
    ("engle_granger", |o| engle_granger::EngleGranger::read(o).map(Procedure::new)),
    ("ers_point_optimal", |o| ers_point_optimal::ErsPointOptimal::read(o).map(Procedure::new)),
    ("forecast_kpss", |_| Ok(Procedure::new(kpss::Kpss::forecast()))),
    ("forecast_ocsb", |o| seasonal::Ocsb::forecast(o).map(Procedure::new)),
    ("fourier_adf", |o| fourier_adf::FourierAdf::read(o).map(Procedure::new)),
    ("fourier_kpss", |o| fourier_kpss::FourierKpss::read(o).map(Procedure::new)),
    ("gregory_hansen", |o| gregory_hansen::GregoryHansen::read(o).map(Procedure::new)),
    ("gsadf", |o| gsadf::Gsadf::read(o).map(Procedure::new)),
    ("hadri", |o| kpss::Kpss::read(o).map(hadri::Hadri).map(Procedure::new)),
    ("harris_tzavalis", |o| harris_tzavalis::HarrisTzavalis::read(o).map(Procedure::new)),
    ("hegy", |o| seasonal::Hegy::read(o).map(Procedure::new)),
    ("johansen", |o| johansen::Johansen::read(o).map(Procedure::new)),
    ("kao_first", |o| units::KaoSettings::read(o).map(units::KaoFirst).map(Procedure::new)),
    ("kao_second", |o| units::KaoSettings::read(o).map(units::KaoSecond).map(Procedure::new)),
    ("kpss", |o| kpss::Kpss::read(o).map(Procedure::new)),
    ("lee_strazicich", |o| break_search::BreakSearch::lee_strazicich(o).map(Procedure::new)),
    ("llc", |o| llc::Llc::read(o).map(Procedure::new)),
    ("long_run", |o| long_run::LongRunRelation::read(o).map(Procedure::new)),
    ("lopez", |o| lopez::Lopez::read(o).map(Procedure::new)),
    ("lumsdaine_papell", |o| break_search::BreakSearch::lumsdaine_papell(o).map(Procedure::new)),
    ("kss", |o| kss::Kss::read(o).map(Procedure::new)),
    ("leybourne_mccabe", |o| leybourne_mccabe::LeybourneMccabe::read(o).map(Procedure::new)),
    ("memory", |o| long_memory::LongMemory::read(o).map(Procedure::new)),
    ("ng_perron", |o| ng_perron::NgPerron::read(o).map(Procedure::new)),
    ("ocsb", |o| seasonal::Ocsb::read(o).map(Procedure::new)),
    ("pedroni", |o| units::Pedroni::read(o).map(Procedure::new)),
    ("persistence", |o| persistence::Persistence::read(o).map(Procedure::new)),
    ("phillips_ouliaris", |o| phillips_ouliaris::PhillipsOuliaris::read(o).map(Procedure::new)),
    ("phillips_perron", |o| phillips_perron::PhillipsPerron::read(o).map(Procedure::new)),
    ("posterior", |o| posterior::Posterior::read(o).map(Procedure::new)),
    ("recursive_adf", |o| recursive_adf::RecursiveAdf::read(o).map(Procedure::new)),
    ("residuals", |o| residuals::Residuals::read(o).map(Procedure::new)),
    ("seasonal_strength", |o| seasonal::Strength::read(o).map(Procedure::new)),
    ("sequential_break", |o| sequential_break::SequentialBreak::read(o).map(Procedure::new)),
    ("symptoms", |_| Ok(Procedure::new(symptoms::Symptoms))),
    ("trend_test", |_| Ok(Procedure::new(trend_test::TrendTest))),
    ("union", |o| union::Union::read(o).map(Procedure::new)),
    ("unit_relation", |o| units::UnitRelation::read(o).map(Procedure::new)),
    ("urca_phillips_perron", |_| Ok(Procedure::new(phillips_perron::PhillipsPerron::urca()))),
    ("var_lags", |o| johansen::LagSearch::read(o).map(Procedure::new)),
    ("variance_ratio", |o| variance_ratio::VarianceRatio::read(o).map(Procedure::new)),
    ("weighted_pairs", |o| {
        engle_granger::EngleGranger::read(o).map(engle_granger::Weighted).map(Procedure::new)
    }),
    ("vecm", |o| johansen::Vecm::read(o).map(Procedure::new)),
    ("westerlund", |o| units::Westerlund::read(o).map(Procedure::new)),
    ("zivot_andrews", |o| zivot_andrews::ZivotAndrews::read(o).map(Procedure::new)),
];

pub fn named(name: &str, options: Options) -> Checked<Procedure> {
    Named { name: "a kernel's name", value: &name }.choice(ALL)?(options)
}

/// From text such as `adf trend=c lags=4 max_lags=None`. Of an option given twice, the first counts.
pub fn parse(text: &str) -> Checked<Procedure> {
    let given: Vec<_> = text.split(' ').filter_map(|word| word.split_once('=')).collect();
    let find = |name: &str| Some(&given.iter().find(|(key, _)| *key == name)?.1 as &dyn Given);
    named(text.split(' ').next().unwrap_or(text), Options(&find))
}
