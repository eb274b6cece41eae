//! Signed tableaux.

use kerdock_core::clifford;
use kerdock_core::synth::factored;
use numpy::ndarray::ArrayView2;
use numpy::{PyReadonlyArray1, ToPyArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::convert::{Int, to_int, to_words};
use crate::runtime::{compute, raise, require_memory, run};

#[pyclass(frozen, eq, hash, module = "kerdock._core")]
#[derive(PartialEq, Hash)]
pub struct Tableau(pub clifford::Tableau);

#[pymethods]
impl Tableau {
    #[new]
    fn new(py: Python<'_>, qubits: usize, packed: &[u8]) -> PyResult<Self> {
        compute(py, qubits, || clifford::Tableau::from_bytes(qubits, packed))?
            .map(Self)
            .map_err(raise)
    }

    #[staticmethod]
    fn identity(py: Python<'_>, qubits: usize) -> PyResult<Self> {
        compute(py, qubits, || clifford::Tableau::identity(qubits)).map(Self)
    }

    /// From the real and imaginary parts of a matrix's entries; `None` if it is not a Clifford.
    #[staticmethod]
    fn of_unitary(py: Python<'_>, parts: PyReadonlyArray1<'_, f64>) -> PyResult<Option<Self>> {
        let matrix = parts.as_slice()?.as_chunks().0;
        let work = 10 * matrix.len() * matrix.len().isqrt();
        Ok(run(py, work, None, |job| clifford::Tableau::of_unitary(matrix, job))?.map(Self))
    }

    #[getter]
    fn num_qubits(&self) -> usize {
        self.0.qubits()
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        compute(py, self.0.qubits(), || self.0.to_bytes())
    }

    /// Stim's six bit-packed arrays.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (m, bytes) = (self.0.qubits(), self.to_bytes(py)?);
        let (quadrants, signs) = bytes.split_at(4 * m * m.div_ceil(8));
        let square = |part: &[u8]| {
            let view = ArrayView2::from_shape((m, m.div_ceil(8)), part).expect("a whole quadrant");
            view.to_pyarray(py).into_any()
        };
        let quadrants = quadrants.chunks(quadrants.len() / 4).map(square);
        let signs = signs.chunks(signs.len() / 2).map(|part| part.to_pyarray(py).into_any());
        PyTuple::new(py, quadrants.chain(signs).collect::<Vec<_>>())
    }

    fn then(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let (qubits, others) = (self.0.qubits(), other.0.qubits());
        if qubits != others {
            let cause = format!("cannot compose Cliffords on {qubits} and on {others} qubits");
            return Err(PyValueError::new_err(cause));
        }
        compute(py, qubits, || self.0.then(&other.0)).map(Self)
    }

    fn inverse(&self, py: Python<'_>) -> PyResult<Self> {
        compute(py, self.0.qubits(), || self.0.inverse()).map(Self)
    }

    fn conjugate<'py>(&self, x: &Int<'py>, z: &Int<'py>) -> PyResult<(Int<'py>, Int<'py>, bool)> {
        let words = self.0.words();
        let (image, negative) =
            self.0.conjugate(&[to_words(x, words)?, to_words(z, words)?].concat());
        Ok((to_int(x.py(), &image[..words])?, to_int(x.py(), &image[words..])?, negative))
    }

    fn decompose(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, Self)>> {
        let m = self.0.qubits();
        require_memory(py, 12 * m * m, "the factors", m)?;
        run(py, 40 * m * m, None, |job| {
            job.map(factored::can(&self.0, job)?, |factor| {
                Ok((factor.name(), Self(factor.tableau(m))))
            })
        })
    }
}
