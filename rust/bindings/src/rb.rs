//! Randomized benchmarking.

use kerdock_core::rb::{self, Interleaved, Protocol};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::batch::Batch;
use crate::circuit::{Circuit, CircuitList};
use crate::clifford::Tableau;
use crate::convert::{Int, to_enough_words, to_int};
use crate::logical::{Code, compiler};
use crate::options::{Synthesis, require_room};
use crate::runtime::{LONG, Progress, run};

/// The blocks, expected outcome and places of each planned sequence: its span of `elements`, and
/// whether it is interleaved. `gate` is the interleaved circuit with its action on the design's
/// qubits.
#[pyfunction]
pub fn sequences<'py>(
    py: Python<'py>,
    elements: &Batch,
    plan: Vec<(usize, usize, bool)>,
    synthesis: Synthesis,
    code: Option<&Code>,
    gate: Option<(PyRef<'_, Circuit>, PyRef<'_, Tableau>)>,
    progress: Progress<'_, '_>,
) -> PyResult<Vec<(CircuitList, Int<'py>, Bound<'py, PyBytes>)>> {
    let compiler = compiler(&synthesis, code)?;
    require_room(py, compiler.options, compiler.width(elements.0.qubits), plan.len())?;
    let gate = gate
        .as_ref()
        .map(|(circuit, action)| Interleaved { circuit: &circuit.0, action: &action.0 });
    let sequences = run(py, LONG, progress, |job| {
        let protocol = Protocol::new(&elements.0, compiler, job)?;
        job.map(plan, |(start, stop, interleaved)| {
            protocol.sequence(start..stop, gate.as_ref().filter(|_| interleaved), job)
        })
    })?;
    sequences
        .into_iter()
        .map(|made| {
            let places: Vec<u8> =
                made.places.iter().flat_map(|place| place.to_le_bytes()).collect();
            Ok((CircuitList(made.blocks), to_int(py, &made.expected)?, PyBytes::new(py, &places)))
        })
        .collect()
}

/// The blocks must all have as many qubits.
#[pyfunction]
pub fn gives_outcome(blocks: &CircuitList, outcome: &Int<'_>) -> PyResult<bool> {
    let bits = to_enough_words(outcome)?;
    let work = blocks.0.iter().map(|block| block.gates().len() * (8 + block.qubits() / 16)).sum();
    run(outcome.py(), work, None, |job| rb::gives_outcome(&blocks.0, &bits, job))
}
