//! Critical values, and p-values from draws.

use ndarray::{Array1, Array2, ArrayView1, aview1};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::options::{Given, choice, trend_between};
use crate::distributions::empirical::Empirical;
use crate::distributions::surfaces;
use crate::distributions::{Tail, Trend};

/// P-values, and critical values with a row for each level.
type Inference<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray2<f64>>);

/// A row for each level, and NaN where `nobs` is not positive.
pub fn critical_columns(nobs: ArrayView1<i64>, at: impl Fn(f64) -> [f64; 3]) -> Array2<f64> {
    let mut known = std::collections::HashMap::from([(0, [f64::NAN; 3])]);
    let mut columns = Array2::zeros((3, nobs.len()));
    for (index, &nobs) in nobs.iter().enumerate() {
        let values = known.entry(nobs.max(0)).or_insert_with(|| at(nobs as f64));
        (0..3).for_each(|level| columns[[level, index]] = values[level]);
    }
    columns
}

fn tail(word: Given) -> PyResult<Tail> {
    choice("tail", word, &[("left", Tail::Left), ("right", Tail::Right), ("both", Tail::Both)])
}

#[pyfunction]
pub fn published_critical_values<'py>(
    source: Given,
    trend: Given,
    nobs: PyReadonlyArray1<'py, i64>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let sources = [
        ("mackinnon2010", (&surfaces::MACKINNON_2010[..], Trend::None, Trend::Quadratic)),
        ("mackinnon1991", (&surfaces::MACKINNON_1991, Trend::None, Trend::Linear)),
        ("sephton1995", (&surfaces::SEPHTON_1995, Trend::Constant, Trend::Linear)),
        ("kpss1992", (&surfaces::KPSS_1992, Trend::Constant, Trend::Linear)),
    ];
    let (surfaces, least, most) = choice("source", source, &sources)?;
    let surface = &surfaces[trend_between(trend, least, most)?.terms() - least.terms()];
    Ok(critical_columns(nobs.as_array(), |nobs| surfaces::at(surface, nobs))
        .into_pyarray(nobs.py()))
}

#[pyfunction]
pub fn empirical<'py>(
    statistics: PyReadonlyArray1<'py, f64>,
    shorter: PyReadonlyArray1<f64>,
    longer: PyReadonlyArray1<f64>,
    weights: PyReadonlyArray1<f64>,
    side: Given,
) -> PyResult<Inference<'py>> {
    let (py, tail) = (statistics.py(), tail(side)?);
    let (statistics, weights) = (statistics.as_array(), weights.as_array());
    let (shorter, longer) = (shorter.as_slice()?, longer.as_slice()?);
    if weights.len() != statistics.len() {
        return Err(PyValueError::new_err("each statistic needs a weight"));
    }
    let (mut pvalues, mut critical) =
        (Array1::zeros(weights.len()), Array2::zeros((3, weights.len())));
    let mut last = (f64::NAN, [f64::NAN; 3]);
    for (index, (&statistic, &weight)) in statistics.iter().zip(weights).enumerate() {
        let law = Empirical { shorter, longer, weight, tail };
        if weight != last.0 {
            last = (weight, law.critical_values());
        }
        pvalues[index] = law.pvalue(statistic);
        (0..3).for_each(|level| critical[[level, index]] = last.1[level]);
        if index % 65_536 == 0 {
            py.check_signals()?;
        }
    }
    Ok((pvalues.into_pyarray(py), critical.into_pyarray(py)))
}

#[pyfunction]
pub fn empirical_rows<'py>(
    statistics: PyReadonlyArray1<'py, f64>,
    draws: PyReadonlyArray2<f64>,
    side: Given,
) -> PyResult<Inference<'py>> {
    let (py, tail, draws) = (statistics.py(), tail(side)?, draws.as_array());
    let (mut pvalues, mut critical) =
        (Array1::zeros(draws.nrows()), Array2::zeros((3, draws.nrows())));
    for (index, (&statistic, row)) in statistics.as_array().iter().zip(draws.rows()).enumerate() {
        let row =
            row.to_slice().ok_or_else(|| PyValueError::new_err("draws must be contiguous"))?;
        let shorter = &row[..row.partition_point(|draw| !draw.is_nan())];
        let law = Empirical { shorter, longer: &[], weight: 0.0, tail };
        pvalues[index] = law.pvalue(statistic);
        critical.column_mut(index).assign(&aview1(&law.critical_values()));
    }
    Ok((pvalues.into_pyarray(py), critical.into_pyarray(py)))
}
