//! Python values to and from the core's.

use kerdock_core::circuit::text::Dialect;
use kerdock_core::gf2::{Words, bits};
use kerdock_core::logical::Compiler;
use kerdock_core::synth::{Method, Options};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

use crate::logical::Code;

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

/// The method's name, the beam width and `free_swaps`.
#[derive(FromPyObject)]
pub struct Synthesis(String, usize, bool);

impl Synthesis {
    pub fn options(&self) -> PyResult<Options> {
        let method = match self.0.as_str() {
            "paper" => Method::Paper,
            "can" => Method::Can,
            "layers" => Method::Layers,
            "search" => Method::Search { beam: self.1 },
            "auto" => Method::Auto,
            name => return Err(PyValueError::new_err(format!("unknown method {name:?}"))),
        };
        Ok(Options { method, free_swaps: self.2 })
    }

    pub fn compiler<'a>(&self, code: Option<&'a Code>) -> PyResult<Compiler<'a>> {
        Ok(Compiler { options: self.options()?, code: code.map(|code| &code.0) })
    }
}

/// Roughly how many nanoseconds `count` circuits take, and never much too few.
pub fn synthesis_work(options: Options, qubits: usize, count: usize) -> usize {
    let each = match options.method {
        Method::Search { beam } if qubits > 3 => beam.saturating_mul(16 * qubits.pow(4)),
        Method::Auto if qubits > 3 => 128 * qubits.pow(4),
        _ => 2000 + 40 * qubits * qubits,
    };
    each.saturating_mul(count)
}

#[pyfunction]
pub fn check_synthesis(synthesis: Synthesis, qubits: usize, are_elements: bool) -> PyResult<()> {
    synthesis.options()?.check(qubits, are_elements).map_err(crate::runtime::raise)
}
