//! Users' options, checked and turned into the core's types.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};

use crate::distributions::Trend;
use crate::regress::{Bandwidth, LagChoice, LagRule, LongRunVariance, Model, Window};

pub type Given<'a, 'py> = &'a Bound<'py, PyAny>;

/// A regression's matrix grows with the square of its lags.
pub const MOST_LAGS: usize = 1_000;
pub const MOST_BANDWIDTH: usize = 100_000_000;

/// The orders of the LM tests that `lags="breusch-godfrey"` asks to pass.
const LM_ORDER: usize = 4;

fn refusal(name: &str, expected: &str, value: Given) -> PyErr {
    let shown = value.repr().map_or_else(|_| "that".into(), |text| text.to_string());
    let shown: String = shown.chars().take(80).collect();
    PyValueError::new_err(format!("{name} must be {expected}, not {shown}"))
}

pub fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

fn find<T: Copy>(value: Given, choices: &[(&str, T)]) -> Option<T> {
    let word = value.cast::<PyString>().ok()?.to_str().ok()?;
    choices.iter().find(|(choice, _)| *choice == word).map(|&(_, meaning)| meaning)
}

fn listed<T>(choices: &[(&str, T)]) -> String {
    let words: Vec<String> = choices.iter().map(|(word, _)| format!("'{word}'")).collect();
    format!("one of {}", words.join(", "))
}

fn integer(value: Given, least: usize, most: usize) -> Option<usize> {
    let number = value.extract::<usize>().ok().filter(|_| !value.is_instance_of::<PyBool>())?;
    (least..=most).contains(&number).then_some(number)
}

fn integers(least: usize, most: usize) -> String {
    format!("an integer from {} to {}", grouped(least), grouped(most))
}

pub fn choice<T: Copy>(name: &str, value: Given, choices: &[(&str, T)]) -> PyResult<T> {
    find(value, choices).ok_or_else(|| refusal(name, &listed(choices), value))
}

pub fn whole(name: &str, value: Given, least: usize, most: usize) -> PyResult<usize> {
    integer(value, least, most).ok_or_else(|| refusal(name, &integers(least, most), value))
}

/// Refuses a size that could not be allocated.
pub fn within(count: usize, limit: usize, what: &str) -> PyResult<()> {
    if count <= limit {
        return Ok(());
    }
    let (count, limit) = (grouped(count), grouped(limit));
    Err(PyValueError::new_err(format!("the data have {count} {what}, and the limit is {limit}")))
}

pub fn optional_whole(
    name: &str,
    value: Given,
    least: usize,
    most: usize,
) -> PyResult<Option<usize>> {
    (!value.is_none()).then(|| whole(name, value, least, most)).transpose()
}

pub fn flag(name: &str, value: Given) -> PyResult<bool> {
    value.extract().map_err(|_| refusal(name, "True or False", value))
}

/// A share from 0 up to, but without, `limit`.
pub fn trim(value: Given, limit: f64) -> PyResult<f64> {
    let share = value.extract::<f64>().ok().filter(|share| (0.0..limit).contains(share));
    share.ok_or_else(|| refusal("trim", &format!("a number from 0 to below {limit}"), value))
}

pub fn trend_between(value: Given, least: Trend, most: Trend) -> PyResult<Trend> {
    let all = [
        ("n", Trend::None),
        ("c", Trend::Constant),
        ("ct", Trend::Linear),
        ("ctt", Trend::Quadratic),
    ];
    choice("trend", value, &all[least.terms()..=most.terms()])
}

pub fn trend(value: Given) -> PyResult<Trend> {
    trend_between(value, Trend::None, Trend::Quadratic)
}

pub fn constant_or_linear(value: Given) -> PyResult<Trend> {
    trend_between(value, Trend::Constant, Trend::Linear)
}

pub fn model(value: Given) -> PyResult<Model> {
    choice("model", value, &[("mean", Model::Mean), ("trend", Model::Trend), ("both", Model::Both)])
}

/// A word of `rules`, or a number up to `most`.
fn rule_or_count<T: Copy>(
    value: Given,
    rules: &[(&str, T)],
    most: usize,
    fixed: fn(usize) -> T,
) -> PyResult<T> {
    find(value, rules).or_else(|| integer(value, 0, most).map(fixed)).ok_or_else(|| {
        refusal("lags", &format!("{} or {}", integers(0, most), listed(rules)), value)
    })
}

pub fn lags(rule: Given, max_lags: Given) -> PyResult<LagChoice> {
    let rules = [
        ("aic", LagRule::Aic),
        ("bic", LagRule::Bic),
        ("hqic", LagRule::Hqic),
        ("maic", LagRule::Maic),
        ("t-stat", LagRule::TStat),
        ("f-test", LagRule::FTest(0.05)),
        ("breusch-godfrey", LagRule::BreuschGodfrey(LM_ORDER)),
        ("short", LagRule::Schwert(4.0)),
        ("long", LagRule::Schwert(12.0)),
    ];
    Ok(LagChoice {
        rule: rule_or_count(rule, &rules, MOST_LAGS, LagRule::Fixed)?,
        max_lags: optional_whole("max_lags", max_lags, 0, MOST_LAGS)?,
    })
}

/// `default` is what None means, where it is allowed.
pub fn long_run(
    lags: Given,
    kernel: Given,
    default: Option<Bandwidth>,
) -> PyResult<LongRunVariance> {
    let rules = [
        ("auto", Bandwidth::Auto),
        ("short", Bandwidth::Schwert(4.0)),
        ("long", Bandwidth::Schwert(12.0)),
    ];
    let windows = [
        ("bartlett", Window::Bartlett),
        ("parzen", Window::Parzen),
        ("quadratic-spectral", Window::QuadraticSpectral),
    ];
    let bandwidth = match default {
        Some(default) if lags.is_none() => default,
        _ => rule_or_count(lags, &rules, MOST_BANDWIDTH, Bandwidth::Fixed)?,
    };
    Ok(LongRunVariance { bandwidth, window: choice("kernel", kernel, &windows)? })
}
