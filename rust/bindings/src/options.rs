//! The options of synthesis, as Python's `Synthesis` holds them.

use kerdock_core::synth::{Method, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::runtime::raise;

#[derive(FromPyObject)]
pub struct Synthesis {
    method: String,
    beam: usize,
    free_swaps: bool,
}

impl Synthesis {
    pub fn options(&self) -> PyResult<Options> {
        let method = match self.method.as_str() {
            "paper" => Method::Paper,
            "can" => Method::Can,
            "layers" => Method::Layers,
            "search" => Method::Search,
            "auto" => Method::Auto,
            name => return Err(PyValueError::new_err(format!("unknown method {name:?}"))),
        };
        Ok(Options { method, beam: self.beam, free_swaps: self.free_swaps })
    }
}

/// Roughly how many nanoseconds `count` circuits take, and never much too few.
pub fn synthesis_work(options: Options, qubits: usize, count: usize) -> usize {
    let each = match options.method {
        Method::Search | Method::Auto if qubits > 3 => {
            options.beam.saturating_mul(100 * qubits.pow(4))
        }
        _ => 2000 + 40 * qubits * qubits,
    };
    each.saturating_mul(count)
}

#[pyfunction]
pub fn check_synthesis(synthesis: Synthesis, qubits: usize, are_elements: bool) -> PyResult<()> {
    synthesis.options()?.check(qubits, are_elements).map_err(raise)
}
