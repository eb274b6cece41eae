//! Finds and scores the moves that bring the next root nearer to retiring.

use std::array::from_fn;

use super::set::Set;
use super::state::{Costs, ROOTS, State, image};
use super::trees::Forest;
use crate::clifford::Axis;
use crate::gf2::bits;
use crate::synth::grid::{Move, Side};

/// The two lowest of three costs, as one number that orders them.
#[inline(always)]
fn side_key([a, b, c]: [i16; 3]) -> i32 {
    let (least, most) = (a.min(b).min(c), a.max(b).max(c));
    i32::from(least) << 16 | i32::from(a + b + c - least - most)
}

/// How much each root counts in the score, and its costlier side beside the other. Found by trial.
const ROOT_WEIGHTS: [f32; ROOTS] = [1.0, 0.4, 0.16];
const COSTLIER_SIDE: f32 = 0.1;

/// Only two of a root's three images need gathering, so the costliest counts half.
#[inline(always)]
fn total([a, b, c]: [i16; 3]) -> f32 {
    f32::from(a + b + c) - 0.5 * f32::from(a.max(b).max(c))
}

/// A 1 at the start of each of three fields of ten bits.
const FIELDS: u32 = 1 | 1 << 10 | 1 << 20;

/// What one qubit is to nine Paulis, three for each root. Each has a bit in the field of each axis.
#[derive(Clone, Copy, Default)]
struct Marks {
    /// The Paulis that anticommute with the axis here.
    crossing: u32,
    /// Those whose cost rises, and falls, if they are multiplied by the axis here.
    up: u32,
    down: u32,
}

/// The x bits and z bits of three Paulis.
type Images<const W: usize> = [[Set<W>; 2]; 3];

#[inline(always)]
fn images<const W: usize>(state: &State<W>, side: Side, qubit: usize) -> Images<W> {
    let (x, z) =
        (image(&state.grid, side, qubit, Axis::X), image(&state.grid, side, qubit, Axis::Z));
    [x, z, [x[0] ^ z[0], x[1] ^ z[1]]]
}

pub struct Mover {
    /// The sides on which gates may go.
    sides: &'static [Side],
    marks: Vec<Marks>,
}

impl Mover {
    pub fn new(qubits: usize, sides: &'static [Side]) -> Self {
        Self { sides, marks: vec![Marks::default(); qubits] }
    }

    /// Every move must lower this, and at 0 the root is retired.
    #[inline(always)]
    pub fn key(&self, costs: Costs) -> i32 {
        self.sides.iter().map(|&side| side_key(costs[side as usize])).fold(i32::MAX, i32::min)
    }

    #[inline(always)]
    fn read_marks<const W: usize>(
        &mut self,
        state: &State<W>,
        roots: &[usize; ROOTS],
        side: Side,
        qubits: Set<W>,
    ) {
        let mut sets = [[Set::<W>::EMPTY; 4]; 3 * ROOTS];
        for (index, &root) in roots.iter().enumerate() {
            for (axis, [x, z]) in images(state, side, root).into_iter().enumerate() {
                let tree = &state.trees[index][side as usize][axis];
                sets[3 * index + axis] = [x, z, tree.qubits, tree.loose];
            }
        }
        for qubit in qubits {
            let mut found = [0; 4];
            for (pauli, sets) in sets.iter().enumerate() {
                found = from_fn(|i| {
                    found[i] | (sets[i].0[qubit / 64 % W] >> (qubit % 64) & 1) << pauli
                });
            }
            let [x, z, inside, loose] = found.map(|marks| marks as u32);
            let crossing = z | x << 10 | (x ^ z) << 20;
            let [support, inside, loose] = [x | z, inside, loose].map(|marks| marks * FIELDS);
            let cleared = support & !crossing;
            let (up, down) = (!inside | cleared & !loose, inside & !support | cleared & loose);
            self.marks[qubit] = Marks { crossing, up, down };
        }
    }

    /// Gives `offer` each move that lowers the key, with the score of the state after it.
    ///
    /// There always is one: a hole beside the support can be filled, or else a loose qubit cleared.
    #[inline(always)]
    pub fn each<const W: usize>(
        &mut self,
        state: &State<W>,
        roots: &[usize; ROOTS],
        forest: &mut Forest<W>,
        mut offer: impl FnMut(f32, Move),
    ) {
        let all: [Costs; ROOTS] = from_fn(|root| state.costs(root));
        let (key, two_sided) = (self.key(all[0]), self.sides.len() == 2);
        for &side in self.sides {
            let (own, other) = (
                all.map(|costs| costs[side as usize]),
                all.map(|costs| costs[side.other() as usize]),
            );
            let other_totals = other.map(total);
            let mut near = if two_sided {
                Set::<W>::of(roots[0]) | forest.neighbours(roots[0])
            } else {
                Set::EMPTY
            };
            if side_key(own[0].map(|cost| (cost - 1).max(0))) < key {
                near =
                    state.trees[0][side as usize].iter().fold(near, |all, tree| all | tree.qubits);
            }
            self.read_marks(state, roots, side, near);
            let mixing = if two_sided {
                Set::<W>::of(roots[0]) | Set::<W>::of(roots[1]) | Set::<W>::of(roots[2])
            } else {
                Set::EMPTY
            };
            while let Some(a) = near.next() {
                for b in forest.neighbours(a) & near {
                    let (at_a, at_b) = (self.marks[a], self.marks[b]);
                    // By the axis on a, with a field for each axis on b.
                    let spread = |marks: u32, p: usize| (marks >> (10 * p) & 0x1ff) * FIELDS;
                    let ups: [u32; 3] = from_fn(|p| {
                        spread(at_a.up, p) & at_b.crossing | spread(at_a.crossing, p) & at_b.up
                    });
                    let downs: [u32; 3] = from_fn(|p| {
                        spread(at_a.down, p) & at_b.crossing | spread(at_a.crossing, p) & at_b.down
                    });
                    let (mixes, at_root) = (
                        mixing.has(a) | mixing.has(b),
                        two_sided && (a == roots[0] || b == roots[0]),
                    );
                    let helps =
                        |p: usize| ((downs[p] | downs[p] >> 1 | downs[p] >> 2) & FIELDS) << p;
                    let tried = if at_root { 7 * FIELDS } else { helps(0) | helps(1) | helps(2) };
                    for bit in bits::word_ones(tried.into()) {
                        let (p, q) = (bit % 10, bit / 10);
                        let (up, down) = (ups[p] >> (10 * q), downs[p] >> (10 * q));
                        let after = |root: usize| -> [i16; 3] {
                            let bit =
                                |marks: u32, axis: usize| (marks >> (3 * root + axis) & 1) as i16;
                            from_fn(|axis| own[root][axis] + bit(up, axis) - bit(down, axis))
                        };
                        let step =
                            Move::new(side, [a as u16, b as u16], [Axis::ALL[p], Axis::ALL[q]]);
                        let (mut lowest, mut others) = (side_key(after(0)), other_totals);
                        if at_root {
                            let costs = mixed(state, step, roots[0], forest, other[0]);
                            (lowest, others[0]) = (lowest.min(side_key(costs)), total(costs));
                        }
                        if lowest >= key {
                            continue;
                        }
                        for root in (1..ROOTS)
                            .filter(|&root| mixes && (roots[root] == a || roots[root] == b))
                        {
                            others[root] =
                                total(mixed(state, step, roots[root], forest, other[root]));
                        }
                        let mut score = 0.0;
                        for (root, weight) in ROOT_WEIGHTS.into_iter().enumerate() {
                            let own = total(after(root));
                            let other = if two_sided { others[root] } else { own };
                            let (least, most) = (
                                if own < other { own } else { other },
                                if own > other { own } else { other },
                            );
                            score += weight * (least + COSTLIER_SIDE * most);
                        }
                        offer(score, step);
                    }
                }
            }
        }
    }
}

/// A gate on the root multiplies two of its images on the other side by one of its partner's.
#[inline(always)]
fn mixed<const W: usize>(
    state: &State<W>,
    step: Move,
    root: usize,
    forest: &mut Forest<W>,
    mut costs: [i16; 3],
) -> [i16; 3] {
    let (own, side) = (usize::from(step.lines()[1] == root), step.side().other());
    let [factor_x, factor_z] =
        image::<W>(&state.grid, side, step.lines()[1 - own], step.axes()[1 - own]);
    let images = images(state, side, root);
    for shift in 0..2 {
        // The places in `Axis::ALL` of the two axes other than the gate's.
        let axis = (usize::from(step.axes()[own].0) + shift) % 3;
        let [x, z] = images[axis];
        costs[axis] = forest.cost(x ^ factor_x | z ^ factor_z, root);
    }
    costs
}
