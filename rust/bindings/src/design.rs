//! The design and its elements.

use std::sync::Arc;

use kerdock_core::design;
use kerdock_core::gf2::Words;
use kerdock_core::synth::basis_circuit;
use pyo3::prelude::*;

use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::convert::{Int, to_int, to_words};
use crate::field::Field;
use crate::options::{Synthesis, require_room};
use crate::runtime::{LONG, compute, raise, run};

#[pyclass(frozen, module = "kerdock._core")]
pub struct Design(pub Arc<design::Design>);

#[pymethods]
impl Design {
    #[new]
    fn new(field: &Field, frobenius: bool) -> Self {
        Self(Arc::new(design::Design::new(field.0.clone(), frobenius)))
    }

    /// `parts` are a, b, c, d, the X signs and the Z signs.
    fn element(&self, parts: [Int<'_>; 6], power: u64) -> PyResult<Element> {
        let mut record = Words::new();
        for part in &parts {
            record.extend(to_words(part, self.0.field().words())?);
        }
        record.push(power);
        self.0.check(&record).map_err(raise)?;
        Ok(Element { design: self.0.clone(), record })
    }

    fn basis_circuit(&self, z: &Int<'_>, synthesis: Synthesis) -> PyResult<Circuit> {
        let options = synthesis.options()?;
        require_room(z.py(), options, self.0.qubits(), 1)?;
        let index = to_words(z, self.0.field().words())?;
        run(z.py(), LONG, None, |job| basis_circuit(&self.0, &index, options, job)).map(Circuit)
    }
}

#[pyclass(frozen, module = "kerdock._core")]
pub struct Element {
    pub design: Arc<design::Design>,
    pub record: Words,
}

impl Element {
    pub fn view(&self) -> design::Element<'_> {
        self.design.element(&self.record)
    }
}

#[pymethods]
impl Element {
    /// a, b, c, d, the X signs, the Z signs or the power.
    fn part<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Int<'py>> {
        to_int(py, self.record.chunks(self.design.field().words()).nth(index).unwrap_or(&[0]))
    }

    /// `next` must be of the same design.
    fn then(&self, py: Python<'_>, next: &Self) -> PyResult<Self> {
        let record = compute(py, self.design.qubits(), || self.view().then(next.view()))?;
        Ok(Self { design: self.design.clone(), record })
    }

    fn inverse(&self, py: Python<'_>) -> PyResult<Self> {
        let record = compute(py, self.design.qubits(), || self.view().inverse())?;
        Ok(Self { design: self.design.clone(), record })
    }

    /// The number of qubits and `Tableau.to_bytes`, in one call.
    fn packed_tableau(&self, py: Python<'_>) -> PyResult<(usize, Vec<u8>)> {
        let m = self.design.qubits();
        compute(py, m, || (m, self.view().to_bytes()))
    }

    fn tableau(&self, py: Python<'_>) -> PyResult<Tableau> {
        compute(py, self.design.qubits(), || self.view().tableau()).map(Tableau)
    }
}
