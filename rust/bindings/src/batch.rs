//! Sources of operations, and batches over them.

use std::sync::Arc;

use kerdock_core::batch::{self, Listing, OwnedOperand, Records};
use kerdock_core::{clifford, synth};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::circuit::CircuitList;
use crate::clifford::Tableau;
use crate::convert::{Int, dialect, to_words};
use crate::design::{Design, Element};
use crate::logical::{Code, compiler};
use crate::options::{Synthesis, require_room, synthesis_work};
use crate::runtime::{LONG, Progress, require_tableaux, run};
use crate::synthesis::PyOperand;

#[pyclass(frozen, module = "kerdock._core")]
pub struct Source(Arc<batch::Source>);

impl Source {
    fn of_design(design: &Design, records: Records) -> Self {
        Self(Arc::new(batch::Source::Design(design.0.clone(), records)))
    }
}

#[pymethods]
impl Source {
    #[staticmethod]
    fn stream(design: &Design, key: [u8; 32]) -> Self {
        Self::of_design(design, Records::Stream(key))
    }

    #[staticmethod]
    fn group(design: &Design, paulis: bool) -> Self {
        Self::of_design(design, Records::Group { paulis })
    }

    #[staticmethod]
    fn records(
        py: Python<'_>,
        design: &Design,
        records: PyReadonlyArray2<'_, u64>,
    ) -> PyResult<Self> {
        let words = records.as_slice()?;
        let stored =
            run(py, 10 * words.len(), None, |job| Records::checked(&design.0, words, job))?;
        Ok(Self::of_design(design, stored))
    }

    #[staticmethod]
    fn random_cliffords(key: [u8; 32]) -> Self {
        Self(Arc::new(batch::Source::RandomCliffords(key)))
    }

    /// Each row holds one tableau's bytes.
    #[staticmethod]
    fn tableaux(py: Python<'_>, qubits: usize, packed: PyReadonlyArray2<'_, u8>) -> PyResult<Self> {
        let rows = packed.as_slice()?.chunks(packed.as_array().ncols().max(1));
        let items = run(py, LONG, None, |job| {
            job.map(rows, |bytes| {
                clifford::Tableau::from_bytes(qubits, bytes).map(OwnedOperand::Clifford)
            })
        })?;
        Ok(Self(Arc::new(batch::Source::List(items))))
    }

    #[staticmethod]
    fn list(operands: Vec<PyOperand<'_>>) -> Self {
        Self(Arc::new(batch::Source::List(operands.iter().map(PyOperand::to_owned).collect())))
    }
}

#[pyclass(frozen, module = "kerdock._core")]
pub struct Batch(pub batch::Batch);

impl Batch {
    /// Roughly how many nanoseconds its tableaux take.
    fn tableau_work(&self) -> usize {
        let m = self.0.qubits;
        let each = if self.0.has_elements() { 30 + m * m / 4 } else { 200 + m * m * (8 + m / 64) };
        each.saturating_mul(self.0.len)
    }
}

#[pymethods]
impl Batch {
    /// `step` is a two's complement of `words` words.
    #[new]
    fn new(
        source: &Source,
        qubits: usize,
        words: usize,
        start: &Int<'_>,
        step: &Int<'_>,
        len: usize,
    ) -> PyResult<Self> {
        let (start, step) = (to_words(start, words)?, to_words(step, words)?);
        Ok(Self(batch::Batch { source: source.0.clone(), qubits, start, step, len }))
    }

    fn items<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let work = if self.0.has_elements() { 0 } else { self.tableau_work() };
        if work > 0 {
            require_tableaux(py, self.0.qubits)?;
        }
        let items = run(py, work, None, |job| self.0.items(job))?;
        let wrap = |item| match item {
            OwnedOperand::Element(design, record) => {
                Element { design, record }.into_bound_py_any(py)
            }
            OwnedOperand::Clifford(tableau) => Tableau(tableau).into_bound_py_any(py),
        };
        items.into_iter().map(wrap).collect()
    }

    /// The records of all elements, or of those at `places`, which must be in range.
    #[pyo3(signature = (out, places=None))]
    fn write_records(
        &self,
        py: Python<'_>,
        mut out: PyReadwriteArray2<'_, u64>,
        places: Option<PyReadonlyArray1<'_, u64>>,
    ) -> PyResult<()> {
        let (out, places) =
            (out.as_slice_mut()?, places.as_ref().map(|at| at.as_slice()).transpose()?);
        let work = out.len() * if places.is_some() { 100 } else { 10 };
        run(py, work, None, |job| self.0.write_records(places, out, job))
    }

    fn write_arrays(
        &self,
        py: Python<'_>,
        mut arrays: [PyReadwriteArray1<'_, u8>; 6],
        packed: bool,
        progress: Progress<'_, '_>,
    ) -> PyResult<()> {
        let [a, b, c, d, e, f] = arrays.each_mut().map(|array| array.as_slice_mut());
        let slices = [a?, b?, c?, d?, e?, f?];
        run(py, self.tableau_work(), progress, |job| self.0.write_arrays(slices, packed, job))
    }

    /// The Pauli's bits are `x` and `z`.
    fn conjugate(
        &self,
        py: Python<'_>,
        x: &Int<'_>,
        z: &Int<'_>,
        mut out: [PyReadwriteArray1<'_, u8>; 3],
    ) -> PyResult<()> {
        let words = self.0.qubits.div_ceil(64);
        let pauli = [to_words(x, words)?, to_words(z, words)?].concat();
        let [xs, zs, signs] = out.each_mut().map(|array| array.as_slice_mut());
        let slices = [xs?, zs?, signs?];
        run(py, self.tableau_work(), None, |job| self.0.conjugate(&pauli, slices, job))
    }

    /// With a code, these are the lifted circuits.
    fn circuits(
        &self,
        py: Python<'_>,
        synthesis: Synthesis,
        code: Option<&Code>,
        progress: Progress<'_, '_>,
    ) -> PyResult<CircuitList> {
        let compiler = compiler(&synthesis, code)?;
        require_room(py, compiler.options, compiler.width(self.0.qubits), self.0.len)?;
        let work = synthesis_work(compiler.options, compiler.width(self.0.qubits), self.0.len);
        run(py, work, progress, |job| self.0.map(job, |operation| compiler.compile(operation, job)))
            .map(CircuitList)
    }

    fn state_circuits(
        &self,
        py: Python<'_>,
        synthesis: Synthesis,
        progress: Progress<'_, '_>,
    ) -> PyResult<CircuitList> {
        let options = synthesis.options()?;
        require_room(py, options, self.0.qubits, self.0.len)?;
        run(py, synthesis_work(options, self.0.qubits, self.0.len), progress, |job| {
            self.0.map(job, |operation| synth::prepare(&operation.tableau(), options, job))
        })
        .map(CircuitList)
    }

    fn listing<'py>(
        &self,
        py: Python<'py>,
        format: &str,
        synthesis: Synthesis,
        code: Option<&Code>,
    ) -> PyResult<Vec<Bound<'py, PyArray1<u8>>>> {
        let listing = if format == "jsonl" {
            Listing::JsonLines
        } else {
            Listing::Programs(dialect(format)?)
        };
        let compiler = compiler(&synthesis, code)?;
        let width = compiler.width(self.0.qubits);
        require_room(py, compiler.options, width, self.0.len)?;
        let pieces = run(py, LONG, None, |job| {
            self.0.listing(listing, job, |operation| compiler.compile(operation, job), width)
        })?;
        // An array takes over a piece, where bytes would be a copy.
        Ok(pieces.into_iter().map(|piece| PyArray1::from_vec(py, piece)).collect())
    }
}
