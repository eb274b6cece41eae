//! An element as three or four Hankel layers: O(m^1.585) gates and no ancillas.
//!
//! A *Hankel layer* is a set of CZ and S gates, or the same along X, whose matrix is constant on
//! each anti-diagonal. A matrix of SL(2) is a product of an upper, a lower and an upper triangular
//! one with 1s on the diagonal, and as a Clifford each of those is a Hankel layer (the paper's
//! T_P with P = A_z W). `karatsuba` makes one with few gates, and `low_depth` with little depth.

mod base_cases;
mod convolution;
mod factors;
mod karatsuba;
mod low_depth;
mod signs;
mod simulation;
mod splitting;

use self::factors::Factors;
use self::karatsuba::Split;
use super::factored::cnot::Elimination;
use super::options::{Objective, Options};
use super::sketch::emit::{Emitter, pauli_kind};
use super::sketch::{Sink, Sketch, straight_wires};
use crate::circuit::Circuit;
use crate::clifford::Axis;
use crate::design::Element;
use crate::{Job, Result};

fn frobenius_sketch(element: Element<'_>, free_swaps: bool) -> Sketch {
    let (field, m) = (element.design.field(), element.design.qubits());
    let mut sketch = Sketch { qubits: m, ops: Vec::new() };
    if element.power() != 0 {
        Elimination::shortest(m, free_swaps)
            .append(&mut sketch, field.root_matrix(element.power()));
        sketch.defer_swaps();
    }
    sketch
}

/// The Hankel layer along Z with this sequence.
pub fn layer_sketch(qubits: usize, sequence: &[u64], objective: Objective) -> Sketch {
    let (mut sketch, wires) = (Sketch::new(qubits), straight_wires(qubits));
    match objective {
        Objective::Gates => {
            let (split, mut leaves) = (Split::new(Axis::Z, &wires), Vec::new());
            split.find_leaves(sequence, &mut leaves);
            split.append(&mut sketch, sequence, &leaves);
        }
        Objective::Depth => low_depth::append(&mut sketch, Axis::Z, &wires, sequence),
    }
    sketch
}

pub fn sketch(element: Element<'_>, options: Options) -> Sketch {
    let (factors, mut sketch) =
        (Factors::of(element), frobenius_sketch(element, options.free_swaps));
    sketch.ops.reserve(factors.usual_ops());
    for layer in factors.layers() {
        let (axis, wires) = layer.split.wires();
        layer.append(&mut sketch, |sketch| match options.objective {
            Objective::Gates => layer.split.append(sketch, layer.sequence, layer.leaves),
            Objective::Depth => low_depth::append(sketch, axis, wires, layer.sequence),
        });
    }
    sketch
}

/// The gates of `sketch` for few gates, written at once and with their signs.
pub fn circuit(element: Element<'_>, free_swaps: bool, job: &Job) -> Result<Circuit> {
    let (field, factors) = (element.design.field(), Factors::of(element));
    let (start, is_simulated) =
        (frobenius_sketch(element, free_swaps), field.degree() <= simulation::MAX_QUBITS);
    let mut emitter = Emitter::new(field.degree(), start.ops.len() + factors.usual_ops())?;
    emitter.add_all(start.ops.iter().copied());
    for layer in factors.layers() {
        job.check()?;
        layer.append(&mut emitter, |emitter| {
            layer.split.append(emitter, layer.sequence, layer.leaves);
            if !is_simulated {
                // Paulis make the phases those that `signs` expects.
                let ((axis, wires), wanted) =
                    (layer.split.wires(), field.quarter_traces(layer.root, false));
                let turns = layer.split.turns(layer.sequence, layer.leaves);
                for ((&wire, found), wanted) in wires.iter().zip(turns).zip(wanted) {
                    emitter.signed(wire, (found.wrapping_sub(wanted) >> 1 & 1) * pauli_kind(axis));
                }
            }
        });
    }
    let owed = emitter.flush_all();
    let flips = if is_simulated {
        &simulation::wrong_signs(element, &start, &factors, &owed)[..]
    } else {
        &signs::wrong_signs(element, &factors, owed)
    };
    emitter.circuit(flips)
}
