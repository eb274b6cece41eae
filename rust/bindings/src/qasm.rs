//! The statements of an OpenQASM file, as tuples that `_interop/qasm/reader.py` describes.

use kerdock_core::qasm::{self, Form, Statement};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::runtime::{require_memory, run};

/// What a byte of the file may take, as tokens here and as operations in Python.
const BYTES_PER_BYTE: usize = 100;

fn qubit_tuple<'py>(py: Python<'py>, qubits: &[u16]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, qubits)
}

fn converted(py: Python<'_>, statements: Vec<Statement>) -> PyResult<Vec<Py<PyAny>>> {
    let convert = |Statement { span, line, qubits, form }| {
        py.check_signals()?;
        let (word, detail) = match form {
            Form::Call { gate, runs, head } => {
                let runs: PyResult<Vec<_>> = runs.iter().map(|run| qubit_tuple(py, run)).collect();
                ("call", (gate, runs?, head).into_py_any(py)?)
            }
            Form::Blocks(blocks) => {
                let block = |block: qasm::Block| {
                    Ok((
                        block.span,
                        converted(py, block.statements)?,
                        block.is_fixed,
                        block.is_timed,
                    ))
                };
                (
                    "blocks",
                    blocks.into_iter().map(block).collect::<PyResult<Vec<_>>>()?.into_py_any(py)?,
                )
            }
            Form::Declaration(name) => ("declaration", name.into_py_any(py)?),
            Form::UnclearCall(name) => ("unclear", name.into_py_any(py)?),
            Form::Measure(qubits) => ("measure", qubit_tuple(py, &qubits)?.into_py_any(py)?),
            Form::Naming => ("naming", py.None()),
            Form::Reset => ("reset", py.None()),
            Form::Barrier => ("barrier", py.None()),
            Form::Delay => ("delay", py.None()),
            Form::Other => ("other", py.None()),
        };
        let qubits = qubits.map(|qubits| qubit_tuple(py, &qubits)).transpose()?;
        (span, line, qubits, word, detail).into_py_any(py)
    };
    statements.into_iter().map(convert).collect()
}

#[pyfunction]
pub fn scan_qasm(py: Python<'_>, source: &[u8]) -> PyResult<Py<PyAny>> {
    require_memory(
        py,
        BYTES_PER_BYTE * source.len(),
        "reading a program",
        kerdock_core::MAX_QUBITS,
    )?;
    let file = run(py, 30 * source.len(), None, |job| qasm::scan(source, job))?;
    let gates: Vec<_> = file
        .gates
        .into_iter()
        .map(|gate| (gate.name, gate.angles, gate.size, gate.parts))
        .collect();
    let statements = converted(py, file.statements)?;
    (
        file.version,
        file.includes,
        file.qubits,
        file.is_physical,
        gates,
        file.defined,
        file.declared,
        statements,
        file.is_fixed,
        file.doubt,
    )
        .into_py_any(py)
}
