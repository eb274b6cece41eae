//! Tomography. Paulis come as packed rows `[x | z]`, and complex arrays as pairs of floats.

use kerdock_core::gf2::{BitMatrix, Words, bits};
use kerdock_core::synth;
use kerdock_core::tomography::{self, Shots};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::circuit::CircuitList;
use crate::convert::{Int, to_int, to_words};
use crate::field::Field;
use crate::options::{Synthesis, require_room};
use crate::runtime::{LONG, Progress, run};

type Floats<'py> = PyReadonlyArray1<'py, f64>;

/// The outcomes, their counts, where each basis starts, and each qubit's two readings.
#[derive(FromPyObject)]
pub struct Data<'py>(
    PyReadonlyArray1<'py, u8>,
    Floats<'py>,
    PyReadonlyArray1<'py, u64>,
    Floats<'py>,
);

impl Data<'_> {
    fn shots(&self) -> PyResult<Shots<'_>> {
        let (outcomes, counts) = (self.0.as_slice()?, self.1.as_slice()?);
        Ok(Shots {
            outcomes,
            counts,
            starts: self.2.as_slice()?,
            readings: self.3.as_slice()?.as_chunks().0,
        })
    }
}

fn paulis_of(qubits: usize, packed: &[u8]) -> BitMatrix {
    BitMatrix::from_bytes(packed.len() / qubits.div_ceil(4), 2 * qubits, packed)
}

/// The bases that these Paulis need, or without any all of them, and a circuit for each.
#[pyfunction]
pub fn measurement_circuits<'py>(
    py: Python<'py>,
    field: &Field,
    paulis: Option<&[u8]>,
    synthesis: Synthesis,
    progress: Progress<'_, '_>,
) -> PyResult<(Vec<Int<'py>>, CircuitList)> {
    let (field, options, m) = (&field.0, synthesis.options()?, field.0.degree());
    require_room(py, options, m, usize::MAX)?;
    let paulis = paulis.map(|packed| paulis_of(m, packed));
    let made = run(py, LONG, progress, |job| {
        let bases = match &paulis {
            Some(paulis) => tomography::by_basis(field, paulis, job)?,
            None => (0..=1 << m).map(|index| (Words::from_elem(index, 1), Vec::new())).collect(),
        };
        job.map(bases, |(index, rows)| {
            let wanted = match &paulis {
                Some(paulis) => BitMatrix::from_rows(rows.len(), 2 * m, |i, row| {
                    row.copy_from_slice(paulis.row(rows[i]))
                }),
                None => tomography::generators(field, &index),
            };
            let circuit = synth::diagonalize(&wanted, options, job)?;
            job.advance(rows.len().max(1));
            Ok((index, circuit))
        })
    })?;
    let bases = made.iter().map(|(index, _)| to_int(py, index)).collect::<PyResult<_>>()?;
    Ok((bases, CircuitList(made.into_iter().map(|(_, circuit)| circuit).collect())))
}

/// Writes the coefficient of each Pauli in a Hermitian matrix, or in the projector onto a vector.
#[pyfunction]
pub fn pauli_coefficients(
    py: Python<'_>,
    entries: Floats<'_>,
    mut table: PyReadwriteArray1<'_, f64>,
) -> PyResult<()> {
    let (entries, table) = (entries.as_slice()?.as_chunks::<2>().0, table.as_slice_mut()?);
    let size = table.len().isqrt();
    let entry = |row: usize, column: usize| {
        if entries.len() > size {
            return entries[row * size + column];
        }
        let ([a, b], [c, d]) = (entries[row], entries[column]);
        [a * c + b * d, b * c - a * d]
    };
    run(py, 20 * size * size, None, |job| tomography::table_of_matrix(entry, table, job))
}

#[pyclass(frozen, module = "kerdock._core")]
pub struct Measurements(tomography::Measurements);

#[pymethods]
impl Measurements {
    #[new]
    fn new(
        py: Python<'_>,
        field: &Field,
        bases: Vec<Int<'_>>,
        circuits: &CircuitList,
    ) -> PyResult<Self> {
        let words = bits::words_for(field.0.degree() + 1);
        let bases = bases.iter().map(|index| to_words(index, words)).collect::<PyResult<_>>()?;
        run(py, LONG, None, |job| {
            tomography::Measurements::new(field.0.clone(), bases, &circuits.0, job)
        })
        .map(Self)
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    /// The estimate and its variance. Without `paulis`, the weights are a whole table.
    fn estimate(
        &self,
        py: Python<'_>,
        data: Data<'_>,
        paulis: Option<&[u8]>,
        weights: Floats<'_>,
    ) -> PyResult<[f64; 2]> {
        let (shots, weights) = (data.shots()?, weights.as_slice()?);
        let paulis = paulis.map(|packed| paulis_of(shots.readings.len(), packed));
        let work = 100 * (shots.counts.len() / (shots.starts.len() - 1) + 20) * weights.len();
        run(py, work, None, |job| match &paulis {
            Some(paulis) => self.0.estimate_sum(shots, paulis, weights, job),
            None => self.0.estimate_table(shots, weights, job),
        })
    }

    /// The linear inversion.
    fn write_matrix(
        &self,
        py: Python<'_>,
        data: Data<'_>,
        mut out: PyReadwriteArray1<'_, f64>,
    ) -> PyResult<()> {
        let (shots, matrix) = (data.shots()?, out.as_slice_mut()?.as_chunks_mut().0);
        run(py, 40 * matrix.len(), None, |job| {
            let mut table = vec![0.0; matrix.len()];
            self.0.write_expectations(shots, &mut table, job)?;
            tomography::matrix_of_table(&table, matrix, job)
        })
    }
}
