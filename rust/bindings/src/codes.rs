//! Classical codes.

use kerdock_core::codes;
use kerdock_core::gf2::BitMatrix;
use numpy::{PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;

use crate::runtime::{LONG, Progress, run};

#[pyfunction]
pub fn rank(rows: usize, columns: usize, packed: &[u8]) -> usize {
    BitMatrix::from_bytes(rows, columns, packed).rank()
}

#[pyfunction]
pub fn coset_ranks(
    py: Python<'_>,
    offset: Vec<u64>,
    basis: Vec<Vec<u64>>,
    progress: Progress<'_, '_>,
) -> PyResult<Vec<u64>> {
    Ok(run(py, LONG, progress, |job| codes::coset_ranks(&offset, &basis, job))?.0)
}

/// `forms` holds words of the same length, end to end.
#[pyfunction]
pub fn nearest_codeword(
    py: Python<'_>,
    word: &[u8],
    forms: &[u8],
) -> PyResult<(u64, usize, usize)> {
    let forms: Vec<&[u8]> = forms.chunks(word.len()).collect();
    let work = (8 * word.len()).saturating_mul(1 << forms.len());
    let nearest = run(py, work, None, |job| codes::nearest_codeword(word, &forms, job))?;
    Ok((nearest.selection, nearest.w, nearest.kappa))
}

/// The product over GF(2) of two arrays of 0 and 1, neither of them empty.
#[pyfunction]
pub fn product(
    py: Python<'_>,
    left: PyReadonlyArray2<'_, u8>,
    right: PyReadonlyArray2<'_, u8>,
    mut out: PyReadwriteArray2<'_, u8>,
) -> PyResult<()> {
    let ((rows, inner), columns) = (left.as_array().dim(), right.as_array().ncols());
    let (left, right, out) = (left.as_slice()?, right.as_slice()?, out.as_slice_mut()?);
    run(py, rows * inner * (1 + columns / 256), None, |job| {
        let right = BitMatrix::from_bools(inner, columns, right);
        let runs = left.chunks(256 * inner).zip(out.chunks_mut(256 * columns));
        job.map(runs, |(left, out)| {
            BitMatrix::from_bools(left.len() / inner, inner, left).mul(&right).write_bools(out);
            Ok(())
        })
        .map(drop)
    })
}
