//! Dense vectors and matrices. They come as flat arrays of floats, a pair for a complex number.

use kerdock_core::dense::{self, Complex, Unitary};
use kerdock_core::hadamard::Float;
use kerdock_core::{Job, Result};
use numpy::{Element, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::batch::Batch;
use crate::runtime::{Progress, run};

/// A source and a result, in double or in single precision.
#[derive(FromPyObject)]
pub enum Arrays<'py> {
    Double(PyReadonlyArray1<'py, f64>, PyReadwriteArray1<'py, f64>),
    Single(PyReadonlyArray1<'py, f32>, PyReadwriteArray1<'py, f32>),
}

/// Gives `work` each item of a batch with its index and its part of `out`.
fn for_each<T: Float + Element>(
    (batch, is_big_endian): (&Batch, bool),
    cost_of_entry: usize,
    mut out: PyReadwriteArray1<'_, T>,
    progress: Progress<'_, '_>,
    work: impl Fn(Unitary, usize, &mut [Complex<T>], &Job) -> Result<()> + Sync,
) -> PyResult<()> {
    let (py, out) = (out.py(), out.as_slice_mut()?.as_chunks_mut().0);
    run(py, cost_of_entry * out.len() + 2000 * batch.0.len, progress, |job| {
        batch.0.fill(out, job, |index, operation, part| {
            work(Unitary { tableau: &operation.tableau(), is_big_endian }, index, part, job)
        })
    })
}

/// Writes each item's matrix, or only its first column.
#[pyfunction]
pub fn write_dense(
    batch: &Batch,
    is_big_endian: bool,
    is_matrix: bool,
    out: PyReadwriteArray1<'_, f64>,
    progress: Progress<'_, '_>,
) -> PyResult<()> {
    for_each((batch, is_big_endian), 1, out, progress, |unitary, _, part, job| {
        if is_matrix { unitary.write_matrix(part, job) } else { unitary.write_state(part, job) }
    })
}

/// The source has the vectors of all items or of one. If it is empty, they are in the result.
#[pyfunction]
pub fn apply_dense(
    batch: &Batch,
    is_big_endian: bool,
    is_inverse: bool,
    arrays: Arrays<'_>,
    progress: Progress<'_, '_>,
) -> PyResult<()> {
    fn apply<T: Float + Element>(
        items: (&Batch, bool),
        is_inverse: bool,
        (source, out): (PyReadonlyArray1<'_, T>, PyReadwriteArray1<'_, T>),
        progress: Progress<'_, '_>,
    ) -> PyResult<()> {
        let source = source.as_slice()?.as_chunks().0;
        for_each(items, 3, out, progress, |unitary, index, part, job| {
            let start = (index * part.len()).checked_rem(source.len());
            unitary.factors(is_inverse).apply(start.map(|start| &source[start..]), part, job)
        })
    }
    let items = (batch, is_big_endian);
    match arrays {
        Arrays::Double(source, out) => apply(items, is_inverse, (source, out), progress),
        Arrays::Single(source, out) => apply(items, is_inverse, (source, out), progress),
    }
}

#[pyfunction]
pub fn write_pauli_images(batch: &Batch, mut out: PyReadwriteArray1<'_, u32>) -> PyResult<()> {
    let (py, out) = (out.py(), out.as_slice_mut()?);
    run(py, 20 * out.len(), None, |job| {
        batch.0.fill(out, job, |_, operation, part| {
            Unitary { tableau: &operation.tableau(), is_big_endian: false }
                .write_pauli_images(part);
            Ok(())
        })
    })
}

#[pyfunction]
pub fn write_real_products(
    py: Python<'_>,
    forms: &[u8],
    size: usize,
    bases: Vec<usize>,
    arrays: Arrays<'_>,
) -> PyResult<()> {
    macro_rules! write {
        ($vectors:ident, $out:ident) => {{
            let (vectors, out) = ($vectors.as_slice()?, $out.as_slice_mut()?);
            run(py, 2 * out.len(), None, |job| {
                dense::write_real_products(forms, size, &bases, vectors, out, job)
            })
        }};
    }
    match arrays {
        Arrays::Double(vectors, mut out) => write!(vectors, out),
        Arrays::Single(vectors, mut out) => write!(vectors, out),
    }
}
