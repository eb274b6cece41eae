//! The proof that a shortened program equals its input.

use kerdock_core::check::{self, Kind, Step};
use pyo3::prelude::*;

use crate::circuit::Circuit;
use crate::runtime::{require_tableaux, run};

/// A circuit, codes with their qubits, a merged rotation, or `None` for a fence.
fn step(item: &Bound<'_, PyAny>) -> PyResult<Step> {
    if item.is_none() {
        return Ok(Step::Fence);
    }
    if let Ok(circuit) = item.cast::<Circuit>() {
        let circuit = &circuit.get().0;
        let codes = circuit.gates().iter().map(|gate| gate.code()).collect();
        return Ok(Step::Clifford(codes, (0..circuit.qubits() as u16).collect()));
    }
    Ok(if item.len()? == 2 {
        let (codes, qubits) = item.extract()?;
        Step::Clifford(codes, qubits)
    } else {
        let (matrix, qubit, count) = item.extract()?;
        Step::Rotation(matrix, qubit, count)
    })
}

/// The place among the fences and the qubit at which two bodies first differ, if they do.
///
/// A fence is its qubits, whether it is diagonal, and whether it is a reset.
#[pyfunction]
pub fn find_difference(
    py: Python<'_>,
    qubits: usize,
    bodies: [Vec<Bound<'_, PyAny>>; 2],
    fences: Vec<(Vec<u16>, bool, bool)>,
    from_zero: bool,
) -> PyResult<Option<(usize, u16)>> {
    let [first, second] = bodies.map(|body| body.iter().map(step).collect::<PyResult<Vec<_>>>());
    let (first, second) = (first?, second?);
    let fence = |(wires, is_diagonal, is_reset)| match (is_diagonal, is_reset) {
        (true, _) => (Kind::Diagonal, wires),
        (_, true) => (Kind::Reset, wires),
        _ => (Kind::Any, wires),
    };
    let fences: Vec<_> = fences.into_iter().map(fence).collect();
    let size = |step: &Step| match step {
        Step::Clifford(codes, wires) => codes.len() + wires.len(),
        _ => 1,
    };
    let size: usize = first.iter().chain(&second).map(size).sum();
    // The tableaux have only the qubits that gates act on.
    let used = qubits.min(size);
    require_tableaux(py, used)?;
    let work = (20 + used) * size;
    let found =
        run(py, work, None, |job| check::difference([&first, &second], &fences, from_zero, job))?;
    Ok(found.map(|found| (found.fence, found.qubit)))
}
