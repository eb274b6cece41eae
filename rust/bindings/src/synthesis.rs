//! One circuit for one operation.

use std::collections::HashMap;

use kerdock_core::batch::OwnedOperand;
use kerdock_core::design::Operand;
use kerdock_core::gf2::BitMatrix;
use kerdock_core::synth::{self, Catalog, NEW, Node, Sort};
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

#[pyfunction]
pub fn synthesize(
    py: Python<'_>,
    operand: PyOperand<'_>,
    synthesis: Synthesis,
) -> PyResult<Circuit> {
    let (operation, options) = (operand.operation(), synthesis.options()?);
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

/// Each operation is a sort and its qubits. A sort from 0 up is the Clifford with that body, -1 is
/// a fence, -2 a diagonal one and -3 a reset.
///
/// The result has for each operation that stays its place, and for each new gate -1 less its code.
/// With it come the gates and the depth, before and after.
#[pyfunction]
pub fn shorten_program(
    py: Python<'_>,
    qubits: usize,
    bodies: Vec<PyRef<'_, Circuit>>,
    operations: Vec<(i32, Vec<u16>)>,
    local_costs: [u8; 24],
    from_zero: bool,
    synthesis: Synthesis,
) -> PyResult<(Vec<i64>, [[u64; 2]; 2])> {
    let options = synthesis.options()?;
    require_room(py, options, qubits, 1)?;
    require_memory(py, NODE_BYTES * operations.len(), "shortening a circuit", qubits)?;
    let node = |(source, (sort, wires)): (u32, &(i32, Vec<u16>))| match *sort {
        0.. => Node {
            sort: Sort::Clifford(Catalog::FIRST_BODY + *sort as u32),
            pair: [wires[0], wires[wires.len() - 1]],
            source,
        },
        _ => Node {
            sort: [Sort::Fence, Sort::Diagonal, Sort::Reset][!sort as usize],
            pair: [0; 2],
            source,
        },
    };
    let given: Vec<Node> = (0..).zip(&operations).map(node).collect();
    let bodies: Vec<_> = bodies.iter().map(|body| body.0.clone()).collect();
    let catalog = Catalog::new(
        qubits,
        &bodies,
        operations.into_iter().map(|(_, wires)| wires).collect(),
        local_costs,
    );
    let before = catalog.score(&given);
    let nodes =
        run(py, LONG, None, |job| synth::shortened(&catalog, given, from_zero, options, job))?;
    let number = |node: &Node| match node.source {
        NEW => -1 - i64::from(catalog.body(node)[0].relabelled(&node.pair).code()),
        source => source.into(),
    };
    Ok((
        nodes.iter().map(number).collect(),
        [before, catalog.score(&nodes)].map(|score| [score.gates, score.seen_depth]),
    ))
}
