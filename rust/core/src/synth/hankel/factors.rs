//! The Hankel layers of an element, after its Frobenius map.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::base_cases::Leaf;
use super::convolution::convolve;
use super::karatsuba::Split;
use crate::clifford::Axis;
use crate::cpu::vectorized;
use crate::design::Element;
use crate::field::Field;
use crate::gf2::{Words, bits};
use crate::synth::sketch::{Entangler, Sink, straight_wires};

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
}

/// A triangular matrix of SL(2) with 1s on its diagonal, as a Hankel layer: along Z for an upper
/// matrix, and along X, between a convolution and its inverse, for a lower one.
pub struct Layer<'a> {
    pub split: &'a Split,
    pub convolution: &'a [Entangler],
    /// The entry in the matrix's corner.
    pub corner: &'a [u64],
    /// The square root of the layer's parameter.
    pub root: &'a [u64],
    pub sequence: &'a [u64],
    pub leaves: &'a [Leaf],
}

impl Layer<'_> {
    /// `middle` appends what lies between the convolutions.
    #[inline(always)]
    pub fn append<S: Sink>(&self, sink: &mut S, middle: impl FnOnce(&mut S)) {
        let gates = self.convolution;
        if gates.is_empty() {
            return middle(sink);
        }
        vectorized!(sink.entanglers(gates.len(), |index| gates[index]));
        middle(sink);
        vectorized!(sink.entanglers(gates.len(), |index| gates[gates.len() - 1 - index]));
    }
}

/// An element as a lower, an upper, a lower and an upper matrix. The first is rarely needed.
pub struct Factors {
    plan: Rc<FieldPlan>,
    /// For each, its `corner`, its `root` and a `sequence` of twice their length. All are zero for
    /// one that is not needed.
    values: Vec<u64>,
    leaves: Vec<Leaf>,
}

/// Fills `Factors::values`. The outer corners are (d + 1) / c and (a + 1) / c.
fn write_values(element: Element<'_>, gamma: &[u64], values: &mut [u64]) {
    let (field, [a, b, mut c, d]) = (element.design.field(), element.matrix());
    let (words, mut first, mut last) = (field.words(), Words::from_slice(d), Words::from_slice(a));
    first[0] ^= 1;
    last[0] ^= 1;
    let mut set_corner = |factor: usize, corner: &[u64]| {
        values[4 * words * factor..][..words].copy_from_slice(&corner[..words])
    };
    if bits::is_zero(c) && bits::is_zero(&last) {
        set_corner(1, b);
    } else {
        if bits::is_zero(c) {
            // What is left after one lower factor has c ≠ 0.
            set_corner(0, &field.one());
            c = d;
            bits::xor_into(&mut last, b);
        }
        let inverse = field.inverse(c).expect("c is not zero");
        set_corner(1, &field.mul(&first, &inverse));
        set_corner(2, c);
        set_corner(3, &field.mul(&last, &inverse));
    }
    for (index, factor) in values.chunks_exact_mut(4 * words).enumerate() {
        let (corner, rest) = factor.split_at_mut(words);
        let (root, sequence) = rest.split_at_mut(words);
        if bits::is_zero(corner) {
            continue;
        }
        if index % 2 == 0 {
            root.copy_from_slice(&field.mul(corner, gamma));
        } else {
            root.copy_from_slice(corner);
        }
        field.write_traces(&field.square(root), sequence);
        // The series has one digit more than the matrix has anti-diagonals.
        let spare = 2 * field.degree() - 1;
        bits::flip_if(sequence, spare, bits::get(sequence, spare));
    }
}

impl Factors {
    pub fn of(element: Element<'_>) -> Self {
        let (field, words) = (element.design.field(), element.design.field().words());
        let (plan, mut values) = (FieldPlan::of(field), vec![0; 16 * words]);
        write_values(element, &plan.gamma, &mut values);
        // All leaves are found first, so that they arrive in the cache together.
        let mut leaves = Vec::with_capacity(3 * plan.upper.leaves());
        for factor in
            values.chunks_exact(4 * words).filter(|factor| !bits::is_zero(&factor[..words]))
        {
            plan.upper.find_leaves(&factor[2 * words..], &mut leaves);
        }
        Self { plan, values, leaves }
    }

    /// About as many operations as the layers give.
    pub fn usual_ops(&self) -> usize {
        28 * self.leaves.len()
    }

    /// The layers that are needed, in the order in which they are applied.
    #[inline(always)]
    pub fn layers(&self) -> impl Iterator<Item = Layer<'_>> {
        let (plan, words) = (&*self.plan, self.values.len() / 16);
        let kinds = [(&plan.lower, &plan.convolution[..]), (&plan.upper, &[])];
        let mut rest = &self.leaves[..];
        (0..4).filter_map(move |index| {
            let ((split, convolution), factor) =
                (kinds[index % 2], &self.values[4 * words * index..]);
            let (corner, root, sequence) =
                (&factor[..words], &factor[words..2 * words], &factor[2 * words..4 * words]);
            let leaves = (!bits::is_zero(corner)).then(|| rest.split_off(..split.leaves()))??;
            Some(Layer { split, convolution, corner, root, sequence, leaves })
        })
    }
}
