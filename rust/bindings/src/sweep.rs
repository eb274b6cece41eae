//! The chunks of a sweep.

use kerdock_core::sweep;
use pyo3::prelude::*;

use crate::batch::Batch;
use crate::field::Field;
use crate::options::{Synthesis, require_room};
use crate::runtime::{LONG, run_on};

/// The sum, the sum of squares, the least and the most.
type Tally = (u128, u128, u64, u64);

#[pyfunction]
pub fn tally_costs(
    py: Python<'_>,
    batch: &Batch,
    synthesis: Synthesis,
    parallel: bool,
) -> PyResult<[Tally; 4]> {
    let options = synthesis.options()?;
    require_room(py, options, batch.0.qubits, if parallel { batch.0.len } else { 1 })?;
    let tallies =
        run_on(py, parallel, LONG, None, |job| sweep::tally_costs(&batch.0, options, job))?;
    Ok(tallies.map(|tally| (tally.sum, tally.squares, tally.least, tally.most)))
}

#[pyfunction]
pub fn worst_lines(
    py: Python<'_>,
    field: &Field,
    start: u64,
    stop: u64,
    parallel: bool,
) -> PyResult<[u32; 2]> {
    run_on(py, parallel, LONG, None, |job| sweep::worst_lines(&field.0, start..stop, job))
}

#[pyfunction]
pub fn w_inverse_lines(field: &Field) -> u32 {
    sweep::w_inverse_lines(&field.0)
}
