//! Cancels two equal entanglers between which everything commutes with them, however far apart.
//!
//! One-qubit gates only turn a qubit's axes, so each entangler's axes are taken back to how they
//! were at the start. The entanglers that follow one another on a qubit with one such axis are a
//! *run*, and commute there. Two gates in the same runs on both their qubits are neighbours.

use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Node, Sort};
use crate::circuit::{Action, Gate, inverse_kind, negates, product_kind};
use crate::clifford::{Axis, Frame};
use crate::synth::sketch::emit::pauli_kind;

#[derive(Clone, Copy, Default)]
struct Wire {
    /// The kind of the one-qubit gate that undoes all of them so far.
    undoing: u8,
    axis: u8,
    run: u32,
}

impl Wire {
    /// Takes note of a gate along this axis, and returns whether that was negative at the start.
    fn meet(&mut self, axis: Axis) -> bool {
        let first = Frame(self.undoing / 4).apply(axis).0;
        self.run += u32::from(std::mem::replace(&mut self.axis, first) != first);
        negates(self.undoing, axis) == 1
    }
}

/// One pass. Another may find more, as runs join where gates have gone.
pub fn cancelled(catalog: &Catalog, nodes: &[Node]) -> Vec<Node> {
    let (mut kept, mut wires) =
        (Vec::with_capacity(nodes.len()), vec![Wire::default(); catalog.qubits]);
    // By pair, the last gate on it: its place in `kept`, its runs and its signs.
    let mut last = FxHashMap::<[u16; 2], (usize, [u32; 2], [bool; 2])>::default();
    for node in nodes {
        let [a, b] = node.pair.map(usize::from);
        let axes = match catalog.body(node) {
            [gate] if gate.action() == Action::Cz => Some([Axis::Z; 2]),
            [gate] if gate.action() == Action::Cx => {
                Some([[Axis::Z, Axis::X], [Axis::X, Axis::Z]][gate.first()])
            }
            _ => None,
        };
        let turn = |qubit: usize, kind: u8, wires: &mut [Wire]| {
            wires[qubit].undoing = product_kind(inverse_kind(kind), wires[qubit].undoing);
        };
        if let Some(axes) = axes {
            let ([a, b], axes) = if a < b { ([a, b], axes) } else { ([b, a], [axes[1], axes[0]]) };
            let signs = [wires[a].meet(axes[0]), wires[b].meet(axes[1])];
            let (pair, runs) = ([a as u16, b as u16], [wires[a].run, wires[b].run]);
            if let Some((at, _, earlier)) = last.remove(&pair).filter(|known| known.1 == runs) {
                kept[at] = None;
                // With one axis negated, the two leave the Pauli of the other.
                for (end, qubit) in [a, b].into_iter().enumerate() {
                    if signs[1 - end] != earlier[1 - end] {
                        kept.push(Some(Node::new(Gate::new(pauli_kind(axes[end]), qubit, 0))));
                        turn(qubit, pauli_kind(axes[end]), &mut wires);
                    }
                }
                continue;
            }
            last.insert(pair, (kept.len(), runs, signs));
        } else if node.is_clifford() && !node.joins() {
            catalog.body(node).iter().for_each(|gate| turn(a, gate.kind(), &mut wires));
        } else {
            for &wire in catalog.wires(node) {
                let wire = &mut wires[usize::from(wire)];
                if node.sort == Sort::Diagonal {
                    wire.meet(Axis::Z);
                } else {
                    wire.axis = 0;
                }
            }
        }
        kept.push(Some(*node));
    }
    kept.into_iter().flatten().collect()
}
