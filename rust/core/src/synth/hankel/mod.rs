//! An element as three or four Hankel layers: O(m^1.585) gates and no ancillas.
//!
//! A *Hankel layer* is a set of CZ and S gates, or the same along X, whose matrix is constant on
//! each anti-diagonal. A matrix of SL(2) is a product of an upper, a lower and an upper triangular
//! one with 1s on the diagonal, and as a Clifford each of those is a Hankel layer (the paper's
//! T_P with P = A_z W). `karatsuba` makes one with few gates, and `low_depth` with little depth.

mod base_cases;
mod convolution;
mod karatsuba;
mod low_depth;
mod signs;
mod simulation;
mod splitting;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use self::base_cases::Leaf;
use self::convolution::convolve;
use self::karatsuba::Split;
use super::factored::cnot::Elimination;
use super::options::{Objective, Options};
use super::sketch::emit::{Emitter, pauli_kind};
use super::sketch::{Entangler, Sink, Sketch, straight_wires};
use crate::circuit::Circuit;
use crate::clifford::Axis;
use crate::cpu::vectorized;
use crate::design::Element;
use crate::field::Field;
use crate::gf2::{Words, bits};
use crate::{Job, Result};

/// What all elements over one field share.
///
/// A lower Hankel layer has the matrix W^-1 A_z, which is M (A_zγ² W) M for M = (A_γ W)^-1. With
/// γ = α^-k / p'(α), M reverses the wires below k and those from k on, after a convolution with
/// the modulus's middle terms. For a trinomial with middle exponent k there are none left.
struct FieldPlan {
    modulus: Words,
    upper: Split,
    lower: Split,
    convolution: Vec<Entangler>,
    gamma: Words,
}

impl FieldPlan {
    /// Each thread keeps its last few plans, so that no lock is needed and a fork is safe.
    fn of(field: &Field) -> Rc<Self> {
        const KEPT: usize = 4;
        thread_local!(static RECENT: RefCell<VecDeque<Rc<FieldPlan>>> = RefCell::default());
        RECENT.with_borrow_mut(|recent| {
            let known = recent.iter().find(|plan| *plan.modulus == *field.modulus()).cloned();
            known.unwrap_or_else(|| {
                recent.truncate(KEPT - 1);
                recent.push_front(Rc::new(Self::new(field)));
                recent[0].clone()
            })
        })
    }

    fn new(field: &Field) -> Self {
        let m = field.degree();
        let middle: Vec<usize> =
            bits::ones(field.tail()).filter(|&exponent| exponent > 0).collect();
        // The convolution takes Σ |exponent - k| gates, which is least at the median.
        let k = middle.get(middle.len() / 2).copied().unwrap_or(0);
        let upper_wires = straight_wires(m);
        let mut lower_wires = upper_wires.clone();
        lower_wires[..k].reverse();
        lower_wires[k..].reverse();

        let mut reversed_modulus = bits::zeros(field.words());
        middle.iter().for_each(|exponent| bits::flip(&mut reversed_modulus, m - exponent));
        let mut convolution = Vec::new();
        convolve(&mut convolution, &upper_wires[..k], field.tail());
        convolve(&mut convolution, &lower_wires[k..], &reversed_modulus);

        let shift = field.pow(&field.generator(), &[k as u64]);
        let gamma = field.div(field.last_dual(), &shift).expect("α is a unit where k > 0");
        let (upper, lower) = (Split::new(Axis::Z, &upper_wires), Split::new(Axis::X, &lower_wires));
        Self { modulus: field.modulus().into(), upper, lower, convolution, gamma }
    }

    fn layer(&self, field: &Field, (axis, root): &Triangular) -> Layer<'_> {
        let (split, root, convolution) = match *axis {
            Axis::Z => (&self.upper, root.clone(), &[][..]),
            _ => (&self.lower, field.mul(root, &self.gamma), &self.convolution[..]),
        };
        let sequence = field.trace_sequence(&field.square(&root), 2 * field.degree() - 1);
        Layer { split, convolution, leaves: split.leaves(&sequence), root, sequence }
    }
}

/// A Hankel layer of an element. A lower one lies between a convolution and its inverse.
struct Layer<'a> {
    split: &'a Split,
    convolution: &'a [Entangler],
    /// The square root of its parameter.
    root: Words,
    sequence: Words,
    leaves: Vec<Leaf>,
}

impl Layer<'_> {
    /// `middle` appends what lies between.
    #[inline(always)]
    fn append<S: Sink>(&self, sink: &mut S, middle: impl FnOnce(&mut S)) {
        let gates = self.convolution;
        vectorized!(sink.entanglers(gates.len(), |index| gates[index]));
        middle(sink);
        vectorized!(sink.entanglers(gates.len(), |index| gates[gates.len() - 1 - index]));
    }
}

/// A triangular matrix of SL(2) with 1s on its diagonal: Z for an upper and X for a lower one, and
/// the entry in its corner. The Hankel layer has the square of that entry as its parameter.
type Triangular = (Axis, Words);

/// The factors of an element after its Frobenius map, in the order in which they are applied.
fn factors(element: Element<'_>) -> Vec<Triangular> {
    let (field, mut factors) = (element.design.field(), Vec::with_capacity(4));
    let ([a, b, c, d], one) = (element.matrix(), field.one());
    let mut push =
        |axis, root: Words| factors.extend((!bits::is_zero(&root)).then_some((axis, root)));
    if bits::is_zero(c) && *a == *one {
        push(Axis::Z, b.into());
        return factors;
    }
    let (mut a, mut c) = (bits::sum(a, &one), c);
    if bits::is_zero(c) {
        // What is left after one lower factor has c ≠ 0.
        push(Axis::X, one.clone());
        bits::xor_into(&mut a, b);
        c = d;
    }
    let c_inverse = field.inverse(c).expect("c is not zero");
    push(Axis::Z, field.mul(&bits::sum(d, &one), &c_inverse));
    push(Axis::X, Words::from_slice(c));
    push(Axis::Z, field.mul(&a, &c_inverse));
    factors
}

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
            let split = Split::new(Axis::Z, &wires);
            split.append(&mut sketch, sequence, &split.leaves(sequence));
        }
        Objective::Depth => low_depth::append(&mut sketch, Axis::Z, &wires, sequence),
    }
    sketch
}

pub fn sketch(element: Element<'_>, options: Options) -> Sketch {
    let (field, mut sketch) =
        (element.design.field(), frobenius_sketch(element, options.free_swaps));
    let plan = FieldPlan::of(field);
    sketch.ops.reserve(3 * plan.upper.usual_ops());
    for factor in &factors(element) {
        let layer = plan.layer(field, factor);
        let (axis, wires) = layer.split.wires();
        layer.append(&mut sketch, |sketch| match options.objective {
            Objective::Gates => layer.split.append(sketch, &layer.sequence, &layer.leaves),
            Objective::Depth => low_depth::append(sketch, axis, wires, &layer.sequence),
        });
    }
    sketch
}

/// The gates of `sketch` for few gates, written at once and with their signs.
pub fn circuit(element: Element<'_>, free_swaps: bool, job: &Job) -> Result<Circuit> {
    let (field, factors) = (element.design.field(), factors(element));
    let (plan, start) = (FieldPlan::of(field), frobenius_sketch(element, free_swaps));
    let (m, is_simulated) = (field.degree(), field.degree() <= simulation::MAX_QUBITS);
    // All come first, so that their leaves arrive in the cache together.
    let layers: Vec<Layer> = factors.iter().map(|factor| plan.layer(field, factor)).collect();
    let mut emitter = Emitter::new(m, start.ops.len() + 3 * plan.upper.usual_ops())?;
    emitter.add_all(start.ops.iter().copied());
    for layer in &layers {
        job.check()?;
        layer.append(&mut emitter, |emitter| {
            layer.split.append(emitter, &layer.sequence, &layer.leaves);
            if !is_simulated {
                // Paulis make the phases those that `signs` expects.
                let ((axis, wires), wanted) =
                    (layer.split.wires(), field.quarter_traces(&layer.root, false));
                let turns = layer.split.turns(&layer.sequence, &layer.leaves);
                for ((&wire, own), &wanted) in wires.iter().zip(&turns).zip(&wanted) {
                    emitter.signed(wire, (own.wrapping_sub(wanted) >> 1 & 1) * pauli_kind(axis));
                }
            }
        });
    }
    let owed = emitter.flush_all();
    let flips = if is_simulated {
        bits::sum(&simulation::signs(&start, &layers, &owed), element.signs())
    } else {
        signs::wrong_signs(element, &factors, owed)
    };
    emitter.circuit(&flips)
}
