//! `kerdock._core`: converts arguments, releases the GIL and calls the core.
//!
//! The Python layer validates what users pass. `python/kerdock/_core.pyi` is this module's stub.

mod batch;
mod check;
mod circuit;
mod clifford;
mod codes;
mod convert;
mod dense;
mod design;
mod field;
mod graph;
mod logical;
mod options;
mod qasm;
mod rb;
mod runtime;
mod sweep;
mod synthesis;
mod tomography;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        batch::{Batch, Source},
        check::find_difference,
        circuit::{Circuit, CircuitList, program_opening, spellings},
        clifford::Tableau,
        codes::{coset_ranks, nearest_codeword, product, rank},
        dense::{apply_dense, write_dense, write_pauli_images, write_real_products},
        design::{Design, Element},
        field::{Field, is_irreducible},
        graph::{fixed_dimensions, pair_orbits, quotient_fixed_dimensions, vertex_orbits},
        logical::{Code, find_logicals, least_weight_errors},
        options::{CouplingMap, check_synthesis},
        qasm::scan_qasm,
        rb::{gives_outcome, matching_shots, sequences, side_by_side},
        runtime::{get_num_threads, set_num_threads},
        sweep::{tally_costs, w_inverse_lines, worst_lines},
        synthesis::{diagonalize, native_gates, shorten, shorten_program, synthesize},
        tomography::{Measurements, measurement_circuits, pauli_coefficients},
    };

    #[pymodule_export]
    const MAX_QUBITS: usize = kerdock_core::MAX_QUBITS;

    #[pymodule_export]
    const MAX_MAP_QUBITS: usize = kerdock_core::synth::MAX_ROUTED_QUBITS;

    #[pymodule_export]
    const MAX_VERTEX_QUBITS: usize = kerdock_core::graph::MAX_VERTEX_QUBITS;

    #[pymodule_export]
    const MAX_PAIR_QUBITS: usize = kerdock_core::graph::MAX_PAIR_QUBITS;

    #[pymodule_export]
    const MAX_PAPER_QUBITS: usize = kerdock_core::sweep::MAX_PAPER_QUBITS;

    #[pymodule_export]
    const DEVICE_GATES: [&str; 4] = kerdock_core::synth::DEVICE_GATES;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The module is private, so its stub need not repeat every name in a list.
    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.delattr("__all__")
    }

    #[pyfunction]
    fn is_accelerated() -> bool {
        kerdock_core::cpu::accelerated()
    }
}
