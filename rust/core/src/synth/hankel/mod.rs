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

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use self::convolution::convolve;
use self::karatsuba::Split;
use super::factored::cnot::Elimination;
use super::options::{Objective, Options};
use super::sketch::{Sketch, straight_wires};
use crate::clifford::Axis;
use crate::design::Element;
use crate::field::Field;
use crate::gf2::{Words, bits};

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
    gamma_squared: Words,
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
        Self {
            modulus: field.modulus().into(),
            upper,
            lower,
            convolution,
            gamma_squared: field.square(&gamma),
        }
    }

    fn upper(&self, sketch: &mut Sketch, field: &Field, z: &[u64], objective: Objective) {
        if !bits::is_zero(z) {
            let sequence = field.trace_sequence(z, 2 * field.degree() - 1);
            append(&self.upper, sketch, &sequence, objective);
        }
    }

    fn lower(&self, sketch: &mut Sketch, field: &Field, z: &[u64], objective: Objective) {
        let sequence =
            field.trace_sequence(&field.mul(z, &self.gamma_squared), 2 * field.degree() - 1);
        sketch.append(&self.convolution);
        append(&self.lower, sketch, &sequence, objective);
        sketch.ops.extend(self.convolution.ops.iter().rev());
    }
}

fn append(layer: &Split, sketch: &mut Sketch, sequence: &[u64], objective: Objective) {
    let (axis, wires) = layer.wires();
    match objective {
        Objective::Gates => layer.append(sketch, sequence),
        Objective::Depth => low_depth::append(sketch, axis, wires, sequence),
    }
}

/// T with the matrix A_z W.
pub fn upper_sketch(field: &Field, z: &[u64], objective: Objective) -> Sketch {
    let mut sketch = Sketch::new(field.degree());
    FieldPlan::of(field).upper(&mut sketch, field, z, objective);
    sketch
}

pub fn sketch(element: Element<'_>, options: Options) -> Sketch {
    let Options { free_swaps, objective, .. } = options;
    let (field, plan) = (element.design.field(), FieldPlan::of(element.design.field()));
    let (m, one) = (field.degree(), field.one());
    let mut sketch = Sketch::new(m);
    sketch.ops.reserve(3 * plan.upper.usual_ops());
    if element.power() != 0 {
        Elimination::shortest(m, free_swaps)
            .append(&mut sketch, field.root_matrix(element.power()));
        sketch.defer_swaps();
    }
    let [mut a, b, mut c, d] = element.matrix().map(|z| field.square(z));
    if bits::is_zero(&c) {
        if a == one {
            plan.upper(&mut sketch, field, &b, objective);
            return sketch;
        }
        // What is left after one lower Hankel layer has c ≠ 0.
        plan.lower(&mut sketch, field, &one, objective);
        (a, c) = (bits::sum(&a, &b), d.clone());
    }
    let c_inverse = field.inverse(&c).expect("c is not zero");
    let [first, last] = [d, a].map(|corner| field.mul(&bits::sum(&corner, &one), &c_inverse));
    plan.upper(&mut sketch, field, &first, objective);
    plan.lower(&mut sketch, field, &c, objective);
    plan.upper(&mut sketch, field, &last, objective);
    sketch
}
