//! The benefit rules: for one household, and their bare arithmetic on arrays.

use numpy::{IntoPyArray, PyArrayDyn, PyReadonlyArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sstf_law::formula::{Base, Formula};
use sstf_law::{Reduction, Rounding};

use crate::arrays::typed;

type Given<'py> = PyReadonlyArrayDyn<'py, f64>;
type Found<'py> = Bound<'py, PyArrayDyn<f64>>;

/// The place of the mistake and the problem are the error's two arguments.
fn refused(error: sstf_law::Error) -> PyErr {
    PyValueError::new_err((error.place, error.problem))
}

#[pyclass(frozen, module = "sstf._core")]
pub struct Rules(pub sstf_law::Rules);

#[pymethods]
impl Rules {
    #[new]
    #[pyo3(signature = (law, indexes, *, rounded))]
    fn new(law: &Bound<'_, PyAny>, indexes: &Bound<'_, PyAny>, rounded: bool) -> PyResult<Self> {
        let rounding = if rounded {
            Rounding::Statutory
        } else {
            Rounding::Off
        };
        let rules = sstf_law::Rules::new(typed("law", law)?, &typed("indexes", indexes)?, rounding);
        rules.map(Self).map_err(refused)
    }

    fn benefit<'py>(
        &self,
        household: &Bound<'py, PyAny>,
        on: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let answer = self
            .0
            .benefit(&typed("household", household)?, typed("on", on)?);
        Ok(pythonize::pythonize(
            household.py(),
            &answer.map_err(refused)?,
        )?)
    }
}

#[pyfunction]
fn benefit_formula<'py>(
    earnings: Given<'py>,
    bend_points: Vec<f64>,
    factors: Vec<f64>,
) -> PyResult<Found<'py>> {
    if factors.len() != bend_points.len() + 1 {
        return Err(PyValueError::new_err(
            "give one factor more than bend points",
        ));
    }
    let formula = Formula {
        bend_points: &bend_points,
        factors: &factors,
    };
    Ok(earnings
        .as_array()
        .mapv(|x| formula.benefit(x))
        .into_pyarray(earnings.py()))
}

#[pyfunction]
fn credited_earnings<'py>(
    earnings: Given<'py>,
    current: f64,
    maximum: Option<f64>,
    threshold: Option<f64>,
    credit: f64,
) -> Found<'py> {
    let base = Base::new(current, maximum, threshold, credit);
    earnings
        .as_array()
        .mapv(|x| base.credited(x))
        .into_pyarray(earnings.py())
}

#[pyfunction]
fn claim_adjustment<'py>(
    years_early: Given<'py>,
    reduction: &Bound<'py, PyAny>,
    credit: f64,
    credit_years: f64,
) -> PyResult<Found<'py>> {
    let adjustment = typed::<Reduction>("reduction", reduction)?.with_credit(credit, credit_years);
    Ok(years_early
        .as_array()
        .mapv(|x| adjustment.factor(x))
        .into_pyarray(years_early.py()))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Rules>()?;
    module.add_function(wrap_pyfunction!(benefit_formula, module)?)?;
    module.add_function(wrap_pyfunction!(credited_earnings, module)?)?;
    module.add_function(wrap_pyfunction!(claim_adjustment, module)?)
}
