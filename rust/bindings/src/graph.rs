//! Orbits and fixed spaces.

use kerdock_core::graph;
use pyo3::prelude::*;

use crate::batch::Batch;
use crate::runtime::{LONG, Progress, run};

#[pyfunction]
pub fn vertex_orbits(
    py: Python<'_>,
    generators: &Batch,
    progress: Progress<'_, '_>,
) -> PyResult<u64> {
    run(py, LONG, progress, |job| graph::vertex_orbits(&generators.0, job))
}

#[pyfunction]
pub fn pair_orbits(
    py: Python<'_>,
    generators: &Batch,
    progress: Progress<'_, '_>,
) -> PyResult<[u64; 2]> {
    run(py, LONG, progress, |job| graph::pair_orbits(&generators.0, job))
}

#[pyfunction]
pub fn fixed_dimensions(py: Python<'_>, batch: &Batch) -> PyResult<Vec<u64>> {
    Ok(run(py, LONG, None, |job| graph::fixed_dimensions(&batch.0, job))?.0)
}

#[pyfunction]
pub fn quotient_fixed_dimensions(
    py: Python<'_>,
    batch: &Batch,
    progress: Progress<'_, '_>,
) -> PyResult<Vec<u64>> {
    Ok(run(py, LONG, progress, |job| graph::quotient_fixed_dimensions(&batch.0, job))?.0)
}
