//! Randomized benchmarking.

use kerdock_core::circuit;
use kerdock_core::rb::{self, Interleaved, Protocol};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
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

/// Circuit i of the result has circuit i of each list, on qubits of its own.
#[pyfunction]
pub fn side_by_side(py: Python<'_>, lists: Vec<PyRef<'_, CircuitList>>) -> PyResult<CircuitList> {
    let lists: Vec<_> = lists.iter().map(|list| &list.0).collect();
    let count = lists.iter().map(|list| list.len()).min().unwrap_or(0);
    let joined = |i: usize| circuit::Circuit::side_by_side(lists.iter().map(|list| &list[i]));
    run(py, 50 * count * lists.len(), None, |job| {
        (0..count).map(|i| job.check().and_then(|()| joined(i))).collect()
    })
    .map(CircuitList)
}

#[pyfunction]
pub fn matching_shots(
    shots: PyReadonlyArray1<'_, u8>,
    weights: PyReadonlyArray1<'_, i64>,
    expected: &[u8],
    size: usize,
) -> PyResult<Vec<i64>> {
    if size == 0 || expected.is_empty() {
        return Err(PyValueError::new_err("a group has at least one bit"));
    }
    Ok(rb::matching_shots(shots.as_slice()?, weights.as_slice()?, expected, size))
}
