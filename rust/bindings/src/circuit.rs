//! Circuits, alone and in lists.

use kerdock_core::circuit::noisy::noisy_text;
use kerdock_core::circuit::text::{opening, spelling};
use kerdock_core::circuit::{self, Printer, SWAP};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;

use crate::clifford::Tableau;
use crate::convert::dialect;
use crate::runtime::{compute, raise, require_memory, require_tableaux, run};

#[pyclass(frozen, eq, hash, module = "kerdock._core")]
#[derive(PartialEq, Hash)]
pub struct Circuit(pub circuit::Circuit);

#[pymethods]
impl Circuit {
    #[new]
    fn new(qubits: usize, packed: &[u8]) -> PyResult<Self> {
        circuit::Circuit::from_bytes(qubits, packed).map(Self).map_err(raise)
    }

    /// Each part is the codes of some gates, and the qubit for each of theirs.
    #[staticmethod]
    fn joined(qubits: usize, parts: Vec<(Vec<u32>, Vec<u16>)>) -> PyResult<Self> {
        circuit::Circuit::joined(qubits, &parts).map(Self).map_err(raise)
    }

    /// `known` gives each of Stim's names its number of qubits, and the codes of its gates.
    #[staticmethod]
    fn from_stim(
        py: Python<'_>,
        qubits: usize,
        text: &str,
        known: Vec<(String, usize, Vec<u32>)>,
    ) -> PyResult<Option<Self>> {
        Ok(py
            .detach(|| circuit::Circuit::from_stim(qubits, text, &known))
            .map_err(raise)?
            .map(Self))
    }

    /// In eighths of a turn, for a circuit that takes |0…0⟩ to the same state. Each of the two has
    /// its `resets`, as the number of gates before one and its qubit.
    fn phase_over(
        &self,
        py: Python<'_>,
        other: &Self,
        resets: [Vec<(usize, usize)>; 2],
    ) -> PyResult<u8> {
        let (m, gates, others) =
            (self.0.qubits().max(other.0.qubits()), self.0.gates(), other.0.gates());
        require_tableaux(py, m)?;
        run(py, 20 * m * (gates.len() + others.len()), None, |job| {
            circuit::relative_phase(m, (gates, &resets[0]), (others, &resets[1]), job)
        })
    }

    fn inverse(&self) -> PyResult<Self> {
        self.0.inverse().map(Self).map_err(raise)
    }

    #[getter]
    fn num_qubits(&self) -> usize {
        self.0.qubits()
    }

    fn __len__(&self) -> usize {
        self.0.gates().len()
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        require_memory(py, 12 * self.0.gates().len(), "a copy of the gates", self.0.qubits())?;
        Ok(self.0.to_bytes())
    }

    fn cost(&self) -> (u64, u64, u64) {
        let cost = self.0.cost();
        (cost.entangling, cost.swaps, cost.depth)
    }

    fn entangling_depth(&self) -> u64 {
        self.0.entangling_depth()
    }

    fn tableau(&self, py: Python<'_>) -> PyResult<Tableau> {
        let (m, gates) = (self.0.qubits(), self.0.gates().len());
        require_tableaux(py, m)?;
        run(py, (gates + m) * (4 + m / 32), None, |job| self.0.tableau(job)).map(Tableau)
    }

    fn text(&self, py: Python<'_>, language: &str) -> PyResult<String> {
        let dialect = dialect(language)?;
        let text = compute(py, self.0.qubits(), || self.0.text(dialect))?.map_err(raise)?;
        Ok(String::from_utf8(text)?)
    }
}

#[pyclass(frozen, module = "kerdock._core")]
pub struct CircuitList(pub Vec<circuit::Circuit>);

#[pymethods]
impl CircuitList {
    #[new]
    fn new(circuits: Vec<PyRef<'_, Circuit>>) -> Self {
        Self(circuits.iter().map(|circuit| circuit.0.clone()).collect())
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// Each circuit's gates as text, on these wires. The noise is by one-qubit and two-qubit gate.
    fn texts(
        &self,
        py: Python<'_>,
        language: &str,
        wires: Vec<u32>,
        noise: [f64; 2],
    ) -> PyResult<Vec<String>> {
        if self.0.iter().any(|circuit| circuit.qubits() > wires.len()) {
            return Err(PyValueError::new_err("a block has more qubits than its sequence"));
        }
        let printer = Printer::placed(dialect(language)?, wires.into_iter(), "\n");
        let text =
            |circuit| Ok(String::from_utf8(noisy_text(&printer, circuit, noise).map_err(raise)?)?);
        py.detach(|| self.0.iter().map(text).collect())
    }

    /// Each circuit's gates as their codes.
    fn codes(&self) -> Vec<Vec<u32>> {
        self.0
            .iter()
            .map(|circuit| circuit.gates().iter().map(|gate| gate.code()).collect())
            .collect()
    }

    /// Each circuit's number of two-qubit gates, with a swap counting as `per_swap`.
    fn counts(&self, per_swap: u64) -> Vec<u64> {
        self.0
            .iter()
            .map(|circuit| circuit.cost())
            .map(|cost| cost.entangling + per_swap * cost.swaps)
            .collect()
    }

    fn get(&self, index: usize) -> PyResult<Circuit> {
        let circuit = self.0.get(index).ok_or_else(|| PyIndexError::new_err(index))?;
        Ok(Circuit(circuit.clone()))
    }
}

/// For each kind of gate, the names of the gates that make it up in a dialect.
#[pyfunction]
pub fn spellings(language: &str) -> PyResult<Vec<Vec<&'static str>>> {
    let dialect = dialect(language)?;
    Ok((0..=SWAP).map(|kind| spelling(dialect, kind).to_vec()).collect())
}

/// The first lines of a program, and the line that declares this many qubits.
#[pyfunction]
pub fn program_opening(language: &str, qubits: usize) -> PyResult<(&'static str, String)> {
    Ok(opening(dialect(language)?, qubits))
}
