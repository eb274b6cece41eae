//! One circuit for one operation.

use kerdock_core::batch::Item;
use kerdock_core::design::Operation;
use kerdock_core::synth;
use pyo3::prelude::*;

use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::Element;
use crate::options::{Synthesis, synthesis_work};
use crate::runtime::{LONG, run};

/// An element or a tableau.
#[derive(FromPyObject)]
pub enum Operand<'py> {
    Element(PyRef<'py, Element>),
    Clifford(PyRef<'py, Tableau>),
}

impl Operand<'_> {
    fn operation(&self) -> Operation<'_> {
        match self {
            Self::Element(element) => Operation::Element(element.view()),
            Self::Clifford(tableau) => Operation::Clifford(&tableau.0),
        }
    }

    pub fn to_item(&self) -> Item {
        match self {
            Self::Element(element) => Item::Element(element.design.clone(), element.record.clone()),
            Self::Clifford(tableau) => Item::Clifford(tableau.0.clone()),
        }
    }
}

#[pyfunction]
pub fn synthesize(py: Python<'_>, operand: Operand<'_>, synthesis: Synthesis) -> PyResult<Circuit> {
    let (operation, options) = (operand.operation(), synthesis.options()?);
    let work = synthesis_work(options, operation.qubits(), 1);
    run(py, work, None, |job| synth::synthesize(operation, options, job)).map(Circuit)
}

#[pyfunction]
pub fn shorten(py: Python<'_>, circuit: &Circuit, synthesis: Synthesis) -> PyResult<Circuit> {
    let options = synthesis.options()?;
    run(py, LONG, None, |job| synth::shorten(&circuit.0, options, job)).map(Circuit)
}
