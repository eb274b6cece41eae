//! `kerdock._core`: converts arguments, releases the GIL and calls the core.
//!
//! The Python layer validates what users pass. `python/kerdock/_core.pyi` is this module's stub.

mod batch;
mod circuit;
mod clifford;
mod convert;
mod design;
mod field;
mod runtime;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        batch::{Batch, Source},
        circuit::{Circuit, CircuitList, spellings},
        clifford::Tableau,
        convert::check_synthesis,
        design::{Design, Element},
        field::{Field, is_irreducible},
        runtime::{get_num_threads, set_num_threads},
    };

    #[pymodule_export]
    const MAX_QUBITS: usize = kerdock_core::MAX_QUBITS;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn is_accelerated() -> bool {
        kerdock_core::cpu::accelerated()
    }
}
