//! Circuits from the elementary symplectic matrices of the paper's Table I.
//!
//! Each has an obvious circuit: L is CNOTs, T is CZ and S gates, and Ω and G are Hadamards. Can's
//! decomposition writes any symplectic matrix as six of them, and the paper's four-factor form does
//! so for a design element. Both take O(m²) gates, many of which commute.

pub(super) mod cnot;

use self::cnot::Elimination;
use super::sketch::Sketch;
use crate::clifford::{Axis, Frame, Tableau};
use crate::design::Element;
use crate::gf2::{BitMatrix, bits};
use crate::{Job, Result};

pub enum Factor {
    Omega,
    L(BitMatrix),
    T(BitMatrix),
    /// Hadamards on this many qubits, from the first.
    G(usize),
}

impl Factor {
    fn is_identity(&self) -> bool {
        match self {
            Self::Omega => false,
            Self::L(q) => *q == BitMatrix::identity(q.num_rows()),
            Self::T(p) => p.is_zero(),
            Self::G(count) => *count == 0,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Omega => "Omega",
            Self::L(_) => "L",
            Self::T(_) => "T",
            Self::G(_) => "G",
        }
    }

    pub fn tableau(&self, m: usize) -> Tableau {
        let (zero, one) = (BitMatrix::zeros(m, m), BitMatrix::identity(m));
        match self {
            Self::Omega => Self::G(m).tableau(m),
            Self::L(q) => Tableau::from_quadrants([q, &zero, &zero, &invert(q).transpose()]),
            Self::T(p) => Tableau::from_quadrants([&one, p, &zero, &one]),
            Self::G(count) => {
                let upper = BitMatrix::from_rows(m, m, |i, row| bits::flip_if(row, i, i < *count));
                let lower = one.add(&upper);
                Tableau::from_quadrants([&lower, &upper, &upper, &lower])
            }
        }
    }
}

fn invert(matrix: &BitMatrix) -> BitMatrix {
    matrix.inverse().expect("invertible because F is symplectic")
}

fn without_identities(factors: impl IntoIterator<Item = Factor>) -> Vec<Factor> {
    factors.into_iter().filter(|factor| !factor.is_identity()).collect()
}

/// Can's decomposition F = L_Q1 Ω T_P1 G_k T_P2 L_Q2, where k is the rank of F's first quadrant.
pub fn can(tableau: &Tableau, job: &Job) -> Result<Vec<Factor>> {
    let m = tableau.qubits();
    let [a, b, c, d] = tableau.quadrants();
    if c.is_zero() {
        // No Hadamards are needed, and D^T is the inverse of A.
        return Ok(without_identities([Factor::L(a), Factor::T(d.transpose().mul(&b))]));
    }
    // Q2 is the echelon form of A, completed by unit rows, so A Q2^-1 has k non-zero columns.
    let mut q2 = a.clone();
    let mut pivots = q2.reduce(m);
    let rank = pivots.len();
    for col in 0..m {
        if pivots[..rank].binary_search(&col).is_err() {
            bits::flip(q2.row_mut(pivots.len()), col);
            pivots.push(col);
        }
    }
    job.check()?;
    let (q2_inverse, q2_transpose) = (invert(&q2), q2.transpose());
    let (a, b) = (a.mul(&q2_inverse), b.mul(&q2_transpose));
    job.check()?;
    let (c, d) = (c.mul(&q2_inverse), d.mul(&q2_transpose));
    job.check()?;
    // After G_k these columns are the Z side: an invertible matrix on top.
    let mixed = |x: &BitMatrix, z: &BitMatrix| {
        x.block(0, 0, m, rank).beside(&z.block(0, rank, m, m - rank))
    };
    let q1 = mixed(&a, &b);
    let corner = invert(&q1).mul(&b).block(0, 0, rank, rank);
    let p2 = BitMatrix::from_rows(m, m, |i, row| {
        if i < rank {
            bits::xor_into(row, corner.row(i));
        }
    });
    job.check()?;
    let p1 = q1.transpose().mul(&mixed(&c, &d));
    use Factor::{G, L, Omega, T};
    Ok(without_identities([L(q1), Omega, T(p1), G(rank), T(p2), L(q2)]))
}

/// The form T L (Ω L_{W^-1}) T of the paper's Corollary `PSL_iso`, and L T where c = 0.
pub fn four_factor_form(element: Element<'_>) -> Vec<Factor> {
    let (field, power) = (element.design.field(), element.power());
    let [a, b, c, d] = element.matrix().map(|z| field.square(z));
    let root = field.root(&field.generator(), power);
    let Some(c_inverse) = field.inverse(&c) else {
        let phases = field.hankel_matrix(&field.mul(&a, &b));
        return without_identities([
            Factor::L(field.geometric_matrix(&d, &root)),
            Factor::T(phases),
        ]);
    };
    // The Frobenius map joins the L factor, and so passes through the first T.
    let first = field.root(&field.mul(&d, &c_inverse), field.degree() - power);
    without_identities([
        Factor::T(field.hankel_matrix(&first)),
        Factor::L(field.geometric_matrix(&c_inverse, &root)),
        Factor::Omega,
        Factor::L(field.dual_basis().clone()),
        Factor::T(field.hankel_matrix(&field.mul(&a, &c_inverse))),
    ])
}

pub(crate) fn can_sketch(tableau: &Tableau, free_swaps: bool, job: &Job) -> Result<Sketch> {
    let m = tableau.qubits();
    let sketch = sketch(m, can(tableau, job)?, Elimination::shortest(m, free_swaps), job)?;
    Ok(if free_swaps { sketch.with_swaps_last() } else { sketch })
}

pub(crate) fn paper_sketch(element: Element<'_>, job: &Job) -> Result<Sketch> {
    sketch(element.design.qubits(), four_factor_form(element), Elimination::LU, job)
}

fn sketch(m: usize, factors: Vec<Factor>, style: Elimination, job: &Job) -> Result<Sketch> {
    let mut sketch = Sketch::new(m);
    for factor in factors {
        job.check()?;
        match factor {
            Factor::Omega => sketch.hadamards(m),
            Factor::G(count) => sketch.hadamards(count),
            Factor::L(q) => style.append(&mut sketch, q),
            Factor::T(p) => append_phases(&mut sketch, &p),
        }
    }
    Ok(sketch)
}

/// T_P, with a gate for each 1 on or below the diagonal.
pub(crate) fn append_phases(sketch: &mut Sketch, p: &BitMatrix) {
    for i in 0..p.num_rows() {
        for (index, &word) in p.row(i)[..=i / 64].iter().enumerate() {
            let below = if index < i / 64 { word } else { word & ((1 << (i % 64)) - 1) };
            bits::word_ones(below).for_each(|j| sketch.entangle(64 * index + j, i, [Axis::Z; 2]));
        }
        if p.get(i, i) {
            sketch.local(i, Frame::S);
        }
    }
}
