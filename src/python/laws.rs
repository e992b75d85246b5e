//! Critical values, and p-values from draws.

use std::collections::HashMap;

use ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Held, Object};
use super::calls::guarded;
use crate::distributions::empirical::{Empirical, Stops};
use crate::distributions::{Tail, Trend, surfaces};
use crate::memory;
use crate::options::Named;

/// P-values, and critical values with a row for each level.
type Inference<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray2<f64>>);

/// The three critical values of each of `count` entries, as a row for each level.
fn by_level(
    py: Python,
    count: usize,
    mut of_entry: impl FnMut(usize) -> PyResult<[f64; 3]>,
) -> PyResult<Bound<PyArray2<f64>>> {
    let mut rows = memory::zeroed(3 * count);
    for index in 0..count {
        for (level, value) in of_entry(index)?.into_iter().enumerate() {
            rows[level * count + index] = value;
        }
    }
    Ok(Array2::from_shape_vec((3, count), rows).unwrap_or_default().into_pyarray(py))
}

/// A row for each level, and NaN where `nobs` is not positive.
pub fn critical_columns<'py>(
    nobs: Object<'_, 'py>,
    at: impl Fn(f64) -> [f64; 3],
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (py, nobs) = (nobs.py(), Held::<i64>::vector(nobs)?);
    let (nobs, mut known) = (nobs.borrow(py)?, HashMap::from([(0, [f64::NAN; 3])]));
    guarded(|| {
        by_level(py, nobs.len(), |index| {
            memory::reserve_entry(&mut known);
            Ok(*known.entry(nobs[index].max(0)).or_insert_with(|| at(nobs[index] as f64)))
        })
    })
}

fn tail(value: Object) -> PyResult<Tail> {
    Ok(Named { name: "tail", value }.choice(&Tail::WORDS)?)
}

#[pyfunction]
pub fn published_critical_values<'py>(
    source: Object,
    trend: Object,
    nobs: Object<'_, 'py>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let sources = [
        ("mackinnon2010", (&surfaces::MACKINNON_2010[..], Trend::None, Trend::Quadratic)),
        ("mackinnon1991", (&surfaces::MACKINNON_1991, Trend::None, Trend::Linear)),
        ("sephton1995", (&surfaces::SEPHTON_1995, Trend::Constant, Trend::Linear)),
        ("kpss1992", (&surfaces::KPSS_1992, Trend::Constant, Trend::Linear)),
    ];
    let (surfaces, least, most) = Named { name: "source", value: source }.choice(&sources)?;
    let trend = Named { name: "trend", value: trend }.trend_between(least, most)?;
    critical_columns(nobs, |nobs| surfaces::at(&surfaces[trend.terms() - least.terms()], nobs))
}

#[pyfunction]
pub fn empirical<'py>(
    statistics: Object<'_, 'py>,
    shorter: Object,
    longer: Object,
    weights: Object,
    side: Object,
) -> PyResult<Inference<'py>> {
    let (py, tail, floats) = (statistics.py(), tail(side)?, Held::<f64>::vector);
    let held = [floats(statistics)?, floats(shorter)?, floats(longer)?, floats(weights)?];
    let [statistics, shorter, longer, weights] = held.each_ref().map(|array| array.borrow(py));
    let (statistics, shorter, longer, weights) = (statistics?, shorter?, longer?, weights?);
    if weights.len() != statistics.len() {
        return Err(PyValueError::new_err("each statistic needs a weight"));
    }
    guarded(|| {
        let (mut pvalues, mut last) = (memory::zeroed(weights.len()), (f64::NAN, [f64::NAN; 3]));
        let critical = by_level(py, weights.len(), |index| {
            let law = Empirical { shorter, longer, weight: weights[index], tail };
            if law.weight != last.0 {
                last = (law.weight, law.critical_values());
            }
            pvalues[index] = law.pvalue(statistics[index]);
            if index % 65_536 == 0 {
                py.check_signals()?;
            }
            Ok(last.1)
        })?;
        Ok((pvalues.into_pyarray(py), critical))
    })
}

#[pyfunction]
pub fn empirical_rows<'py>(
    statistics: Object<'_, 'py>,
    draws: Object,
    side: Object,
) -> PyResult<Inference<'py>> {
    let (py, tail) = (statistics.py(), tail(side)?);
    let (statistics, draws) = (Held::<f64>::vector(statistics)?, Held::<f64>::matrix(draws)?);
    let ((count, reps), statistics, draws) =
        (draws.shape, statistics.borrow(py)?, draws.borrow(py)?);
    if count != statistics.len() {
        return Err(PyValueError::new_err("each statistic needs a row of draws"));
    }
    guarded(|| {
        let mut pvalues = memory::zeroed(count);
        let critical = by_level(py, count, |index| {
            let row = &draws[index * reps..][..reps];
            let shorter = &row[..row.partition_point(|draw| !draw.is_nan())];
            let law = Empirical { shorter, longer: &[], weight: 0.0, tail };
            pvalues[index] = law.pvalue(statistics[index]);
            Ok(law.critical_values())
        })?;
        Ok((pvalues.into_pyarray(py), critical))
    })
}

#[pyfunction]
pub fn draws_until<'py>(
    extremes: usize,
    statistics: Object<'_, 'py>,
    draws: Object,
    side: Object,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, tail) = (statistics.py(), tail(side)?);
    let (statistics, draws) = (Held::<f64>::vector(statistics)?, Held::<f64>::matrix(draws)?);
    let ((rows, reps), statistics, draws) =
        (draws.shape, statistics.borrow(py)?, draws.borrow(py)?);
    if rows != 1 && rows != statistics.len() {
        return Err(PyValueError::new_err("give one row of draws, or one for each statistic"));
    }
    guarded(|| {
        let mut stops = Stops::new(extremes, &[], tail);
        let made = statistics.iter().enumerate().map(|(index, &statistic)| {
            if index < rows {
                stops = Stops::new(extremes, &draws[index * reps..][..reps], tail);
            }
            stops.draws_for(statistic) as i64
        });
        Ok(memory::collect(made).into_pyarray(py))
    })
}
