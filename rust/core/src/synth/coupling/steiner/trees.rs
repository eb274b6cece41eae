//! What it costs to gather a Pauli onto one qubit, the *root*, along the edges of a map.
//!
//! Take a connected set of qubits that holds the root and the Pauli's support: a Steiner tree. One
//! gate fills each *hole*, where the Pauli is I, and then one clears each qubit but the root.

use super::set::Set;
use crate::cpu::vectorized;
use crate::synth::coupling::map::CouplingMap;

#[derive(Clone, Copy)]
pub struct Tree<const W: usize> {
    pub support: Set<W>,
    pub qubits: Set<W>,
    /// The qubits without which the rest stay connected, but for the root.
    pub loose: Set<W>,
    pub cost: i16,
}

#[inline(always)]
fn cost_of<const W: usize>(support: Set<W>, qubits: Set<W>) -> i16 {
    (2 * qubits.len() - 1 - support.len()) as i16
}

/// The cost if the tree needs no hole but the root.
#[inline(always)]
pub fn least_cost<const W: usize>(support: Set<W>, root: usize) -> i16 {
    cost_of(support, support | Set::of(root))
}

const REMEMBERED: usize = 1 << 11;

/// Grows trees among the qubits not yet retired.
pub struct Forest<const W: usize> {
    neighbours: Vec<Set<W>>,
    pub live: Set<W>,
    has_cycles: bool,
    /// Recent trees by a hash of their support, each with a stamp of its root and of `live`.
    recent: Vec<(u32, Tree<W>)>,
    retired: u32,
    scratch: Vec<Set<W>>,
}

impl<const W: usize> Forest<W> {
    pub fn new(map: &CouplingMap) -> Self {
        let (size, empty) = (map.qubits(), Set::EMPTY);
        let neighbours =
            |q| map.neighbours(q).iter().fold(empty, |all, &next| all | Set::of(next.into()));
        let blank = Tree { support: empty, qubits: empty, loose: empty, cost: 0 };
        let mut forest = Self {
            neighbours: (0..size).map(neighbours).collect(),
            live: (0..size).fold(empty, |all, qubit| all | Set::of(qubit)),
            has_cycles: true,
            recent: vec![(u32::MAX, blank); REMEMBERED.min(4 << size.min(16))],
            retired: 0,
            scratch: Vec::new(),
        };
        forest.find_cycles();
        forest
    }

    fn find_cycles(&mut self) {
        let ends: u32 = self.live.map(|qubit| self.neighbours(qubit).len()).sum();
        self.has_cycles = ends >= 2 * self.live.len();
    }

    /// The live qubits without which the rest stay connected.
    pub fn exits(&self) -> Set<W> {
        // A tree's root is never loose, so it takes two roots to judge every qubit.
        let loose = |root| self.pruned(self.live, self.live, root).loose;
        let exits = self.live.take(2).fold(Set::EMPTY, |all, root| all | loose(root));
        if exits.is_empty() { self.live } else { exits }
    }

    pub fn retire(&mut self, qubit: usize) {
        self.live = self.live ^ Set::of(qubit);
        self.neighbours.iter_mut().for_each(|set| *set = *set & self.live);
        self.retired += 1;
        self.find_cycles();
    }

    #[inline(always)]
    pub fn neighbours(&self, qubit: usize) -> Set<W> {
        self.neighbours[qubit]
    }

    #[inline(always)]
    pub fn around(&self, set: Set<W>) -> Set<W> {
        set.fold(Set::EMPTY, |all, qubit| all | self.neighbours[qubit])
    }

    /// Where `recent` has a small tree, which is the smallest if the map has no cycles.
    #[inline(always)]
    fn slot(&mut self, support: Set<W>, root: usize) -> usize {
        let stamp = self.retired << 16 | root as u32;
        let mix = |hash: u64, word: &u64| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (support.0.iter().fold((root as u64) << 24, mix) >> 48) as usize
            & self.recent.len() - 1;
        if self.recent[slot].0 != stamp || self.recent[slot].1.support != support {
            self.recent[slot] = (stamp, self.grown(support, root));
        }
        slot
    }

    #[inline(always)]
    pub fn tree(&mut self, support: Set<W>, root: usize) -> Tree<W> {
        let slot = self.slot(support, root);
        self.recent[slot].1
    }

    #[inline(always)]
    pub fn cost(&mut self, support: Set<W>, root: usize) -> i16 {
        let slot = self.slot(support, root);
        self.recent[slot].1.cost
    }

    #[inline(never)]
    fn grown(&mut self, support: Set<W>, root: usize) -> Tree<W> {
        vectorized!({
            let qubits = self.connect(support, root);
            self.pruned(support, qubits, root)
        })
    }

    /// Grows from the root through the support, and then by a shortest path to what is left of it.
    #[inline(always)]
    fn connect(&mut self, support: Set<W>, root: usize) -> Set<W> {
        let (mut tree, mut new, mut border) = (Set::EMPTY, Set::of(root), Set::EMPTY);
        loop {
            while !new.is_empty() {
                (tree, border) = (tree | new, border | self.around(new));
                new = border & support & !tree;
            }
            let rest = support & !tree;
            if rest.is_empty() {
                return tree;
            }
            self.scratch.clear();
            let (mut seen, mut ring) = (tree, border & !tree);
            while (ring & rest).is_empty() {
                self.scratch.push(ring);
                seen = seen | ring;
                ring = self.around(ring) & !seen;
            }
            let mut goal = rest;
            for &ring in self.scratch.iter().rev() {
                let step = ring.max_by_key(|&qubit| (self.neighbours[qubit] & goal).len());
                goal = Set::of(step.expect("a ring is not empty"));
                new = new | goal;
            }
        }
    }

    /// The tree after the Pauli has gained or lost a qubit next to another of its qubits.
    #[inline(always)]
    pub fn changed(&self, tree: Tree<W>, support: Set<W>, root: usize) -> Tree<W> {
        if tree.qubits & support == support && (tree.loose & !support).is_empty() {
            return Tree {
                support,
                cost: tree.cost + tree.support.len() as i16 - support.len() as i16,
                ..tree
            };
        }
        self.pruned(support, tree.qubits | support, root)
    }

    /// Drops holes that the tree does not need.
    #[inline(always)]
    pub fn pruned(&self, support: Set<W>, mut qubits: Set<W>, root: usize) -> Tree<W> {
        loop {
            let mut needed = Set::of(root);
            if self.has_cycles {
                self.visit(root, Set::EMPTY, &mut (qubits ^ Set::of(root)), &mut needed);
            } else {
                for qubit in qubits {
                    let mut others = self.neighbours[qubit] & qubits;
                    others.next();
                    needed = if others.is_empty() { needed } else { needed | Set::of(qubit) };
                }
            }
            let loose = qubits & !needed;
            match (loose & !support).first() {
                Some(hole) => qubits = qubits ^ Set::of(hole),
                None => return Tree { support, qubits, loose, cost: cost_of(support, qubits) },
            }
        }
    }

    /// Depth-first search for cut vertices. It returns the neighbours of all that it visits.
    fn visit(&self, qubit: usize, above: Set<W>, unseen: &mut Set<W>, cuts: &mut Set<W>) -> Set<W> {
        let mut reach = self.neighbours[qubit];
        while let Some(child) = (self.neighbours[qubit] & *unseen).first() {
            *unseen = *unseen ^ Set::of(child);
            let below = self.visit(child, above | Set::of(qubit), unseen, cuts);
            if (below & above).is_empty() {
                *cuts = *cuts | Set::of(qubit);
            }
            reach = reach | below;
        }
        reach
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::coupling::map::tests::grid;

    #[test]
    fn costs_are_those_counted_by_hand() {
        let mut line = Forest::<1>::new(&grid(1, 6));
        assert_eq!(line.tree(Set([0b1]), 0).cost, 0);
        assert_eq!(line.tree(Set([0b111]), 0).cost, 2);
        assert_eq!(line.tree(Set([0b100000]), 0).cost, 10);
        // The centre of a 3 × 3 grid joins the middles of its sides.
        let cross = Forest::<1>::new(&grid(3, 3)).tree(Set([0b010_101_010]), 1);
        assert_eq!((cross.cost, cross.loose.0), (5, [0b010_101_000]));
    }
}
