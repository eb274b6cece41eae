//! GF(2^m).

use std::sync::Arc;

use kerdock_core::field;
use kerdock_core::gf2::Words;
use kerdock_core::gf2::poly::Residues;
use pyo3::exceptions::PyZeroDivisionError;
use pyo3::prelude::*;

use crate::convert::{Int, to_enough_words, to_int, to_words};
use crate::runtime::raise;

#[pyclass(frozen, module = "kerdock._core")]
pub struct Field(pub Arc<field::Field>);

impl Field {
    pub fn element(&self, value: &Int<'_>) -> PyResult<Words> {
        to_words(value, self.0.words())
    }
}

#[pymethods]
impl Field {
    #[new]
    fn new(modulus: &Int<'_>) -> PyResult<Self> {
        Ok(Self(Arc::new(field::Field::new(&to_enough_words(modulus)?).map_err(raise)?)))
    }

    fn mul<'py>(&self, a: &Int<'py>, b: &Int<'py>) -> PyResult<Int<'py>> {
        to_int(a.py(), &self.0.mul(&self.element(a)?, &self.element(b)?))
    }

    fn inv<'py>(&self, a: &Int<'py>) -> PyResult<Int<'py>> {
        let inverse = self.0.inverse(&self.element(a)?);
        to_int(a.py(), &inverse.ok_or_else(|| PyZeroDivisionError::new_err("0 has no inverse"))?)
    }

    fn pow<'py>(&self, a: &Int<'py>, exponent: &Int<'py>) -> PyResult<Int<'py>> {
        to_int(a.py(), &self.0.pow(&self.element(a)?, &self.element(exponent)?))
    }

    fn root<'py>(&self, a: &Int<'py>, count: usize) -> PyResult<Int<'py>> {
        to_int(a.py(), &self.0.root(&self.element(a)?, count))
    }

    fn trace(&self, a: &Int<'_>) -> PyResult<u32> {
        Ok(self.0.trace(&self.element(a)?).into())
    }

    fn basis_index<'py>(&self, x: &Int<'py>, z: &Int<'py>) -> PyResult<Option<Int<'py>>> {
        let index = self.0.basis_index(&self.element(x)?, &self.element(z)?);
        index.map(|index| to_int(x.py(), &index)).transpose()
    }

    fn mul_matrix(&self, z: &Int<'_>) -> PyResult<Vec<u8>> {
        Ok(self.0.mul_matrix(&self.element(z)?).to_bytes())
    }

    fn hankel_matrix(&self, z: &Int<'_>) -> PyResult<Vec<u8>> {
        Ok(self.0.hankel_matrix(&self.element(z)?).to_bytes())
    }

    fn root_matrix(&self, count: usize) -> Vec<u8> {
        self.0.root_matrix(count).to_bytes()
    }
}

/// For a polynomial of degree at least 1.
#[pyfunction]
pub fn is_irreducible(polynomial: &Int<'_>) -> PyResult<bool> {
    Ok(Residues::new(&to_enough_words(polynomial)?).is_field())
}
