//! Python values to and from the core's.

use kerdock_core::circuit::text::Dialect;
use kerdock_core::gf2::{Words, bits};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

pub type Int<'py> = Bound<'py, PyAny>;

/// A non-negative int as exactly `words` words.
pub fn to_words(value: &Int<'_>, words: usize) -> PyResult<Words> {
    if words == 1 {
        return Ok(Words::from_elem(value.extract()?, 1));
    }
    let bytes = value.call_method1(intern!(value.py(), "to_bytes"), (8 * words, "little"))?;
    Ok(bits::from_bytes(bytes.extract()?, words))
}

/// A non-negative int of any size.
pub fn to_enough_words(value: &Int<'_>) -> PyResult<Words> {
    let length: usize = value.call_method0(intern!(value.py(), "bit_length"))?.extract()?;
    to_words(value, bits::words_for(length).max(1))
}

pub fn to_int<'py>(py: Python<'py>, words: &[u64]) -> PyResult<Int<'py>> {
    if let [word] = words {
        return Ok(PyInt::new(py, *word).into_any());
    }
    let bytes = PyBytes::new(py, &bits::to_bytes(words));
    py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), (bytes, "little"))
}

pub fn dialect(name: &str) -> PyResult<Dialect> {
    match name {
        "stim" => Ok(Dialect::Stim),
        "qasm2" => Ok(Dialect::Qasm2),
        "qasm3" => Ok(Dialect::Qasm3),
        _ => Err(PyValueError::new_err(format!("unknown dialect {name:?}"))),
    }
}
