//! One circuit for one operation.

use std::collections::HashMap;

use kerdock_core::batch::OwnedOperand;
use kerdock_core::design::Operand;
use kerdock_core::gf2::BitMatrix;
use kerdock_core::synth::{self, Catalog, NEW, Node, Options, Sort};
use pyo3::prelude::*;

use crate::circuit::{Circuit, CircuitList};
use crate::clifford::Tableau;
use crate::design::Element;
use crate::options::{Synthesis, require_room, synthesis_work};
use crate::runtime::{LONG, require_memory, run};

/// What shortening takes for each operation, with its stacks and its candidates.
const NODE_BYTES: usize = 400;

/// An element or a tableau.
#[derive(FromPyObject)]
pub enum PyOperand<'py> {
    Element(PyRef<'py, Element>),
    Clifford(PyRef<'py, Tableau>),
}

impl PyOperand<'_> {
    fn operation(&self) -> Operand<'_> {
        match self {
            Self::Element(element) => Operand::Element(element.view()),
            Self::Clifford(tableau) => Operand::Clifford(&tableau.0),
        }
    }

    pub fn to_owned(&self) -> OwnedOperand {
        match self {
            Self::Element(element) => {
                OwnedOperand::Element(element.design.clone(), element.record.clone())
            }
            Self::Clifford(tableau) => OwnedOperand::Clifford(tableau.0.clone()),
        }
    }
}

/// Without a `synthesis`, the options are the default ones.
#[pyfunction]
#[pyo3(signature = (operand, synthesis=None))]
pub fn synthesize(
    py: Python<'_>,
    operand: PyOperand<'_>,
    synthesis: Option<Synthesis>,
) -> PyResult<Circuit> {
    let options = synthesis.as_ref().map_or(Ok(Options::AUTO), Synthesis::options)?;
    let operation = operand.operation();
    require_room(py, options, operation.qubits(), 1)?;
    let work = synthesis_work(options, operation.qubits(), 1);
    run(py, work, None, |job| synth::synthesize(operation, options, job)).map(Circuit)
}

#[pyfunction]
pub fn shorten(py: Python<'_>, circuit: &Circuit, synthesis: Synthesis) -> PyResult<Circuit> {
    let options = synthesis.options()?;
    require_room(py, options, circuit.0.qubits(), 1)?;
    require_memory(
        py,
        NODE_BYTES * circuit.0.gates().len(),
        "shortening a circuit",
        circuit.0.qubits(),
    )?;
    run(py, LONG, None, |job| synth::shorten(&circuit.0, options, job)).map(Circuit)
}

/// The codes of each circuit's gates on a device, whose `pairs` give a directed edge its kind of
/// gate.
#[pyfunction]
pub fn native_gates(
    py: Python<'_>,
    circuits: &CircuitList,
    pairs: HashMap<[u16; 2], u8>,
) -> PyResult<Vec<Vec<u32>>> {
    let work = circuits.0.iter().map(|circuit| 1000 + 200 * circuit.gates().len()).sum();
    run(py, work, None, |job| {
        job.map(&circuits.0, |circuit| {
            synth::native_gates(circuit, |pair| pairs.get(&pair).copied(), job)
        })
    })
}

/// For packed rows `[x | z]` that commute.
#[pyfunction]
pub fn diagonalize(
    py: Python<'_>,
    rows: usize,
    qubits: usize,
    packed: &[u8],
    synthesis: Synthesis,
) -> PyResult<Circuit> {
    let (options, paulis) = (synthesis.options()?, BitMatrix::from_bytes(rows, 2 * qubits, packed));
    require_room(py, options, qubits, 1)?;
    let work = synthesis_work(options, qubits, 1);
    run(py, work, None, |job| synth::diagonalize(&paulis, options, job)).map(Circuit)
}

/// What an operation is to the shortening.
#[derive(FromPyObject)]
pub enum Given {
    /// The Clifford with this body.
    Clifford(u32),
    /// "diagonal", "reset", or any other word for a plain fence.
    Fence(String),
}

/// An operation of the result.
#[derive(IntoPyObject)]
pub enum Found {
    /// The place of one that stays.
    Kept(u32),
    /// The kind and the qubits of a new gate.
    New((u8, Vec<u16>)),
}

/// Each operation comes with its qubits.
#[pyfunction]
pub fn shorten_program(
    py: Python<'_>,
    qubits: usize,
    bodies: Vec<PyRef<'_, Circuit>>,
    operations: Vec<(Given, Vec<u16>)>,
    local_costs: [u8; 24],
    from_zero: bool,
    synthesis: Synthesis,
) -> PyResult<Vec<Found>> {
    let options = synthesis.options()?;
    require_room(py, options, qubits, 1)?;
    require_memory(py, NODE_BYTES * operations.len(), "shortening a circuit", qubits)?;
    let node = |(source, (given, wires)): (u32, &(Given, Vec<u16>))| {
        let (sort, pair) = match given {
            Given::Clifford(body) => {
                (Sort::Clifford(Catalog::FIRST_BODY + body), [wires[0], wires[wires.len() - 1]])
            }
            Given::Fence(word) if word == "diagonal" => (Sort::Diagonal, [0; 2]),
            Given::Fence(word) if word == "reset" => (Sort::Reset, [0; 2]),
            Given::Fence(_) => (Sort::Fence, [0; 2]),
        };
        Node { sort, pair, source }
    };
    let given: Vec<Node> = (0..).zip(&operations).map(node).collect();
    let bodies: Vec<_> = bodies.iter().map(|body| body.0.clone()).collect();
    let catalog = Catalog::new(
        qubits,
        &bodies,
        operations.into_iter().map(|(_, wires)| wires).collect(),
        local_costs,
    );
    let nodes =
        run(py, LONG, None, |job| synth::shortened(&catalog, given, from_zero, options, job))?;
    let found = |node: &Node| match node.source {
        NEW => Found::New((catalog.body(node)[0].kind(), catalog.wires(node).into())),
        source => Found::Kept(source),
    };
    Ok(nodes.iter().map(found).collect())
}
