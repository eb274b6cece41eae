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
mod splitting;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use self::convolution::convolve;
use self::karatsuba::Split;
use super::factored::cnot::Elimination;
use super::options::{Objective, Options};
use super::sketch::emit::{Emitter, pauli_kind};
use super::sketch::{Op, Sink, Sketch, straight_wires};
use super::tuning::MAX_SIMULATED_QUBITS;
use crate::circuit::Circuit;
use crate::clifford::Axis;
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
    convolution: Sketch,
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
        let mut convolution = Sketch::new(m);
        convolve(&mut convolution, Axis::X, &upper_wires[..k], field.tail());
        convolve(&mut convolution, Axis::X, &lower_wires[k..], &reversed_modulus);

        let shift = field.pow(&field.generator(), &[k as u64]);
        let gamma = field.div(field.last_dual(), &shift).expect("α is a unit where k > 0");
        let (upper, lower) = (Split::new(Axis::Z, &upper_wires), Split::new(Axis::X, &lower_wires));
        Self { modulus: field.modulus().into(), upper, lower, convolution, gamma }
    }

    /// Appends one factor. `middle` gets its split, the root of its parameter, and its sequence.
    fn append<S: Sink>(
        &self,
        sink: &mut S,
        field: &Field,
        (axis, root): &Triangular,
        middle: impl Fn(&mut S, &Split, &[u64], &[u64]),
    ) {
        let (split, root, convolution) = match *axis {
            Axis::Z => (&self.upper, root.clone(), &[][..]),
            _ => (&self.lower, field.mul(root, &self.gamma), &self.convolution.ops[..]),
        };
        let entangler = |index: usize| match convolution[index] {
            Op::Entangle(qubits, axes) => (qubits, axes),
            _ => unreachable!("a convolution is only additions"),
        };
        sink.entanglers(convolution.len(), entangler);
        middle(
            sink,
            split,
            &root,
            &field.trace_sequence(&field.square(&root), 2 * field.degree() - 1),
        );
        sink.entanglers(convolution.len(), |index| entangler(convolution.len() - 1 - index));
    }
}

/// A triangular matrix of SL(2) with 1s on its diagonal: Z for an upper and X for a lower one, and
/// the entry in its corner. The Hankel layer has the square of that entry as its parameter.
type Triangular = (Axis, Words);

/// The factors of an element after its Frobenius map, in the order in which they are applied.
fn factors(element: Element<'_>) -> Vec<Triangular> {
    let (field, mut factors) = (element.design.field(), Vec::with_capacity(4));
    let ([mut a, b, mut c, d], one) = (element.matrix().map(Words::from_slice), field.one());
    if bits::is_zero(&c) && a == one {
        factors.push((Axis::Z, b));
    } else {
        if bits::is_zero(&c) {
            // What is left after one lower factor has c ≠ 0.
            factors.push((Axis::X, one.clone()));
            (a, c) = (bits::sum(&a, &b), d.clone());
        }
        let c_inverse = field.inverse(&c).expect("c is not zero");
        let [first, last] = [d, a].map(|corner| field.mul(&bits::sum(&corner, &one), &c_inverse));
        factors.extend([(Axis::Z, first), (Axis::X, c), (Axis::Z, last)]);
    }
    factors.retain(|(_, root)| !bits::is_zero(root));
    factors
}

fn frobenius_sketch(element: Element<'_>, free_swaps: bool) -> Sketch {
    let (field, m) = (element.design.field(), element.design.qubits());
    let mut sketch = Sketch::new(m);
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
        Objective::Gates => drop(Split::new(Axis::Z, &wires).append(&mut sketch, sequence)),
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
        plan.append(&mut sketch, field, factor, |sketch, split, _, sequence| {
            match options.objective {
                Objective::Gates => drop(split.append(sketch, sequence)),
                Objective::Depth => {
                    low_depth::append(sketch, split.wires().0, split.wires().1, sequence)
                }
            }
        });
    }
    sketch
}

/// The gates of `sketch` for few gates, written at once and with their signs.
pub fn circuit(element: Element<'_>, free_swaps: bool, job: &Job) -> Result<Circuit> {
    let (field, factors) = (element.design.field(), factors(element));
    let (plan, start) = (FieldPlan::of(field), frobenius_sketch(element, free_swaps));
    let is_simulated = field.degree() <= MAX_SIMULATED_QUBITS;
    let mut emitter = Emitter::new(field.degree(), start.ops.len() + 3 * plan.upper.usual_ops())?;
    emitter.add_all(start.ops);
    for factor in &factors {
        job.check()?;
        plan.append(&mut emitter, field, factor, |emitter, split, root, sequence| {
            let leaves = split.append(emitter, sequence);
            if !is_simulated {
                // Paulis make the phases those that `signs` expects.
                let ((axis, wires), wanted) = (split.wires(), field.quarter_traces(root, false));
                for ((&wire, own), wanted) in
                    wires.iter().zip(split.turns(sequence, &leaves)).zip(wanted)
                {
                    emitter.signed(wire, (own.wrapping_sub(wanted) >> 1 & 1) * pauli_kind(axis));
                }
            }
        });
    }
    let owed = emitter.flush_all();
    let flips = if is_simulated {
        bits::sum(&emitter.simulated(job)?.signs(), element.signs())
    } else {
        signs::wrong_signs(element, &factors, owed)
    };
    emitter.circuit(&flips)
}
