//! Circuits with the fewest possible gates, on up to three qubits.
//!
//! One-qubit gates cost nothing, so matrices that differ only by those at the end form one class,
//! and there are few classes. A breadth-first search from the identity, at first use, gives each
//! class its distance. A circuit is then a walk on which every gate lowers that distance.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::clifford::{Axis, Tableau};
use crate::once::Once;
use crate::synth::matrix::block::ENTANGLERS;
use crate::synth::matrix::grid::{Move, Side, unwind};
use crate::synth::matrix::planes::{Cell, Planes};
use crate::synth::sketch::Sketch;

pub const MAX_QUBITS: usize = 3;

/// Which gates there are, and which cost nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    PaidSwaps,
    FreeSwaps,
    /// Paid swaps, and no gate between qubits 0 and 2.
    Line,
}

type Strips = [Cell; MAX_QUBITS];

/// A matrix up to the gates that cost nothing after it. There are 6720 on three qubits.
fn class(strips: &Strips, rules: Rules) -> u64 {
    let mut spans = strips.map(|strip| {
        let [x, z, y] = Axis::ALL.map(|axis| strip.probe(axis)).map(|[x, z]| x | z << MAX_QUBITS);
        // The least and the greatest of the three name the plane that they span.
        x.min(z).min(y) | x.max(z).max(y) << 8
    });
    if rules == Rules::FreeSwaps {
        spans.sort_unstable();
    }
    spans[0] | spans[1] << 16 | spans[2] << 32
}

fn moves(qubits: usize, rules: Rules) -> impl Iterator<Item = Move> {
    let pairs = (0..qubits as u16).flat_map(|b| (0..b).map(move |a| [a, b]));
    let pairs = pairs.filter(move |&pair| rules != Rules::Line || pair != [0, 2]);
    pairs.flat_map(|qubits| ENTANGLERS.map(|axes| Move::new(Side::After, qubits, axes)))
}

fn moved(mut strips: Strips, step: Move) -> Strips {
    let [a, b] = step.strips();
    [strips[a], strips[b]] = Cell::entangle([strips[a], strips[b]], step.axes());
    strips
}

fn strips_of(planes: &Planes) -> Strips {
    std::array::from_fn(|strip| planes.cells.get(strip).copied().unwrap_or_default())
}

fn distances(qubits: usize, rules: Rules) -> FxHashMap<u64, u8> {
    let identity = strips_of(&Planes::of(&Tableau::identity(qubits)));
    let mut distances = FxHashMap::from_iter([(class(&identity, rules), 0)]);
    let mut queue = VecDeque::from([(identity, 0)]);
    while let Some((strips, distance)) = queue.pop_front() {
        for next in moves(qubits, rules).map(|step| moved(strips, step)) {
            distances.entry(class(&next, rules)).or_insert_with(|| {
                queue.push_back((next, distance + 1));
                distance + 1
            });
        }
    }
    distances
}

pub fn sketch(tableau: &Tableau, rules: Rules) -> Sketch {
    static TABLES: [[Once<FxHashMap<u64, u8>>; 3]; MAX_QUBITS] =
        [const { [const { Once::new() }; 3] }; MAX_QUBITS];
    let m = tableau.qubits();
    let table = TABLES[m - 1][rules as usize].get_or_init(|| distances(m, rules));
    let (mut planes, mut path) = (Planes::of(tableau), Vec::new());
    for closer in (0..table[&class(&strips_of(&planes), rules)]).rev() {
        let strips = strips_of(&planes);
        let step =
            moves(m, rules).find(|&step| table[&class(&moved(strips, step), rules)] == closer);
        let step = step.expect("a class has a neighbour nearer the identity");
        planes.entangle(step.strips(), step.axes(), 0);
        path.push(step);
    }
    unwind(&path, &planes.finished_sketch())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_unsigned;

    #[test]
    fn the_classes_are_as_many_as_the_groups_orders_say() {
        // |Sp(4)| / 6² and |Sp(6)| / 6³. Two qubits need at most three gates, and three six.
        for (m, classes, most) in [(2, 20, 3), (3, 6720, 6)] {
            let table = distances(m, Rules::PaidSwaps);
            assert_eq!((table.len(), table.values().max()), (classes, Some(&most)));
        }
    }

    #[test]
    fn circuits_are_exact_and_stricter_rules_never_save_a_gate() {
        for tableau in (0..60).map(|seed| random_unsigned(3, seed)) {
            let found =
                [Rules::FreeSwaps, Rules::PaidSwaps, Rules::Line].map(|r| sketch(&tableau, r));
            assert!(found.iter().all(|sketch| sketch.tableau() == tableau));
            assert!(found.each_ref().map(|sketch| sketch.cost().entangling).is_sorted());
        }
    }
}
