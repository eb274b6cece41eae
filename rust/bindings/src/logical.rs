//! Stabilizer codes.

use kerdock_core::gf2::BitMatrix;
use kerdock_core::logical;
use pyo3::prelude::*;

use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::convert::{Int, to_enough_words, to_int};
use crate::options::{Synthesis, require_room};
use crate::runtime::{LONG, compute, raise, run};

#[pyclass(frozen, module = "kerdock._core")]
pub struct Code(pub logical::Code);

/// With a code, the circuits are lifted to it.
pub fn compiler<'a>(
    synthesis: &'a Synthesis,
    code: Option<&'a Code>,
) -> PyResult<logical::Compiler<'a>> {
    Ok(logical::Compiler { options: synthesis.options()?, code: code.map(|code| &code.0) })
}

#[pymethods]
impl Code {
    /// `operators` are packed rows `[x | z | sign]`: logical X, logical Z, then stabilizers.
    #[new]
    fn new(py: Python<'_>, qubits: usize, logical: usize, operators: &[u8]) -> PyResult<Self> {
        let rows = BitMatrix::from_bytes(qubits + logical, 2 * qubits + 1, operators);
        compute(py, qubits, || logical::Code::new(&rows, logical))?.map(Self).map_err(raise)
    }

    fn encoding(&self) -> Tableau {
        Tableau(self.0.encoding().clone())
    }

    fn encoder(&self, py: Python<'_>, synthesis: Synthesis) -> PyResult<Circuit> {
        let options = synthesis.options()?;
        require_room(py, options, self.0.physical_qubits(), 1)?;
        run(py, LONG, None, |job| self.0.encoder(options, job)).map(Circuit)
    }

    fn solution(&self, gate: &Tableau, choice: &Int<'_>) -> PyResult<Tableau> {
        let bits = to_enough_words(choice)?;
        Ok(Tableau(compute(choice.py(), self.0.physical_qubits(), || {
            self.0.solution(&gate.0, &bits)
        })?))
    }

    fn solution_index<'py>(&self, py: Python<'py>, physical: &Tableau) -> PyResult<Int<'py>> {
        to_int(py, &compute(py, self.0.physical_qubits(), || self.0.solution_choice(&physical.0))?)
    }

    fn logical_action(&self, physical: &Tableau) -> Option<Tableau> {
        self.0.logical_action(&physical.0).map(Tableau)
    }
}

/// From packed rows `[x | z]`, to those of X and Z of each logical qubit in turn.
#[pyfunction]
pub fn find_logicals(py: Python<'_>, rows: usize, qubits: usize, packed: &[u8]) -> Vec<u8> {
    py.detach(|| logical::find_logicals(BitMatrix::from_bytes(rows, 2 * qubits, packed)).to_bytes())
}

/// Packed rows: for each syndrome an error of least weight. An error times `checks` is its syndrome.
#[pyfunction]
pub fn least_weight_errors(
    py: Python<'_>,
    rows: usize,
    columns: usize,
    checks: &[u8],
) -> PyResult<Vec<u8>> {
    let checks = BitMatrix::from_bytes(rows, columns, checks);
    Ok(run(py, rows << columns, None, |job| logical::least_weight_errors(&checks, job))?.to_bytes())
}
