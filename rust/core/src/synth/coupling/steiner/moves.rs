//! Finds and scores the moves that bring the next root nearer to retiring.

use std::array::from_fn;

use super::edge::{Edge, FIELDS, Marks, wanted_and_guarded};
use super::mixing::{mixed_costs, promising};
use super::set::Set;
use super::state::{Costs, ROOTS, State, images, side_key};
use super::trees::Forest;
use crate::clifford::Axis;
use crate::gf2::bits;
use crate::synth::matrix::grid::{Move, Side};

/// How much each root counts in the score, and its costlier side beside the other. Found by trial.
const ROOT_WEIGHTS: [f32; ROOTS] = [1.0, 0.4, 0.16];
const COSTLIER_SIDE: f32 = 0.1;

/// Only two of a root's three images need gathering, so the costliest counts half.
#[inline(always)]
fn total([a, b, c]: [i16; 3]) -> f32 {
    f32::from(a + b + c) - 0.5 * f32::from(a.max(b).max(c))
}

/// From the roots' totals on both sides.
#[inline(always)]
fn score(this_side: [f32; ROOTS], other: [f32; ROOTS]) -> f32 {
    let mut score = 0.0;
    for (root, weight) in ROOT_WEIGHTS.into_iter().enumerate() {
        let (this_side, other) = (this_side[root], other[root]);
        let (least, most) = (
            if this_side < other { this_side } else { other },
            if this_side > other { this_side } else { other },
        );
        score += weight * (least + COSTLIER_SIDE * most);
    }
    score
}

pub struct Mover {
    /// The sides on which gates may go.
    sides: &'static [Side],
    marks: Vec<Marks>,
    /// For each neighbour of the root, what `promising` has found.
    promising: Vec<u32>,
}

impl Mover {
    pub fn new(qubits: usize, sides: &'static [Side]) -> Self {
        Self { sides, marks: vec![Marks::default(); qubits], promising: vec![0; qubits] }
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
            for (axis, [x, z]) in images::<W>(&state.grid, side, root).into_iter().enumerate() {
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
        let root = roots[0];
        for &side in self.sides {
            let (this_side, other) = (
                all.map(|costs| costs[side as usize]),
                all.map(|costs| costs[side.other() as usize]),
            );
            let (mut near, mut masks) = (Set::<W>::EMPTY, [0; 2]);
            if side_key(this_side[0].map(|cost| (cost - 1).max(0))) < key {
                near =
                    state.trees[0][side as usize].iter().fold(near, |all, tree| all | tree.qubits);
                masks = wanted_and_guarded(this_side[0]);
            }
            for partner in forest.neighbours(root).filter(|_| two_sided) {
                let gates = promising::<W>(&state.grid, side, [root, partner], other[0], key);
                self.promising[partner] = gates;
                if gates != 0 {
                    near = near | Set::of(root) | Set::of(partner);
                }
            }
            if near.is_empty() {
                continue;
            }
            self.read_marks(state, roots, side, near);
            let other_totals = other.map(total);
            while let Some(a) = near.next() {
                for b in forest.neighbours(a) & near {
                    let edge = Edge::new(self.marks[a], self.marks[b]);
                    let mixes = roots.map(|root| two_sided & ((a == root) | (b == root)));
                    let mixing = if mixes[0] { self.promising[a ^ b ^ root] } else { 0 };
                    for bit in bits::word_ones((edge.helpful(masks) | mixing).into()) {
                        let axes = [bit % 10, bit / 10];
                        let step =
                            Move::new(side, [a as u16, b as u16], axes.map(|i| Axis::ALL[i]));
                        let (mut lowest, mut others) =
                            (side_key(edge.after(axes, 0, this_side[0])), other_totals);
                        if mixes[0] && (lowest < key || mixing >> bit & 1 == 1) {
                            let costs = mixed_costs(&state.grid, step, root, other[0], forest);
                            (lowest, others[0]) = (lowest.min(side_key(costs)), total(costs));
                        }
                        if lowest >= key {
                            continue;
                        }
                        for later in (1..ROOTS).filter(|&later| mixes[later]) {
                            let costs =
                                mixed_costs(&state.grid, step, roots[later], other[later], forest);
                            others[later] = total(costs);
                        }
                        let totals = from_fn(|root| total(edge.after(axes, root, this_side[root])));
                        offer(score(totals, if two_sided { others } else { totals }), step);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_unsigned;
    use crate::synth::coupling::map::tests::grid;
    use crate::synth::matrix::block::ENTANGLERS;
    use crate::synth::matrix::grid::Grid;

    #[test]
    fn on_a_line_it_offers_just_the_moves_that_lower_the_key() {
        let (roots, mut forest) = ([0, 1, 2], Forest::<1>::new(&grid(1, 7)));
        let mut mover = Mover::new(7, &Side::BOTH);
        for seed in 0..40 {
            let mut state = State::new(Grid::new(&random_unsigned(7, seed)), false);
            state.update(None, &roots, &Side::BOTH, &mut forest);
            while mover.key(state.costs(0)) > 0 {
                let mut offered = Vec::new();
                mover.each(&state, &roots, &mut forest, |_, step| offered.push(step.code()));
                let mut lowering = Vec::new();
                for (side, a) in
                    Side::BOTH.into_iter().flat_map(|side| (0..6).map(move |a| (side, a)))
                {
                    for step in ENTANGLERS.map(|axes| Move::new(side, [a, a + 1], axes)) {
                        let mut next = state.clone();
                        next.grid.apply(step);
                        next.update(None, &roots, &Side::BOTH, &mut forest);
                        if mover.key(next.costs(0)) < mover.key(state.costs(0)) {
                            assert!(offered.contains(&step.code()));
                            lowering.push(next);
                        }
                    }
                }
                assert_eq!(offered.len(), lowering.len());
                state = lowering.swap_remove(seed as usize % lowering.len());
            }
        }
    }
}
