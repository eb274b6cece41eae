//! The options of synthesis, as Python's `Synthesis` holds them.

use kerdock_core::synth::{self, Method, Objective, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::runtime::{get_num_threads, raise, require_memory};

#[pyclass(frozen, module = "kerdock._core")]
pub struct CouplingMap(synth::CouplingMap);

#[pymethods]
impl CouplingMap {
    #[new]
    fn new(qubits: usize, edges: Vec<[u16; 2]>) -> PyResult<Self> {
        synth::CouplingMap::new(qubits, &edges).map(Self).map_err(raise)
    }
}

#[derive(FromPyObject)]
pub struct Synthesis {
    method: String,
    beam: usize,
    free_swaps: bool,
    minimize: String,
    native_map: Option<Py<CouplingMap>>,
}

impl Synthesis {
    pub fn options(&self) -> PyResult<Options<'_>> {
        let method = Method::ALL.into_iter().find(|method| method.name() == self.method);
        let method = method
            .ok_or_else(|| PyValueError::new_err(format!("unknown method {:?}", self.method)))?;
        let map = self.native_map.as_ref().map(|map| &map.get().0);
        let objective = if self.minimize == "depth" { Objective::Depth } else { Objective::Gates };
        Ok(Options { objective, method, beam: self.beam, free_swaps: self.free_swaps, map })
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

/// Checks that there is room to work on `count` circuits, one on each thread.
pub fn require_room(py: Python<'_>, options: Options, qubits: usize, count: usize) -> PyResult<()> {
    let each = options.peak_bytes(qubits);
    let threads =
        if count > 1 && each > 1 << 18 { get_num_threads(py)?.min(count) } else { count.min(1) };
    require_memory(py, each * threads, "making a circuit", qubits)
}
