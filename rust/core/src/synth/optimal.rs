//! Exactly optimal circuits on up to three qubits, by breadth-first search at first use.

use std::collections::VecDeque;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::block::ENTANGLERS;
use super::grid::{Grid, Move, Side, unwind};
use super::sketch::Sketch;
use crate::clifford::{Axis, Tableau};

pub const MAX_QUBITS: usize = 3;

/// A matrix up to the gates that cost nothing after it. There are 6720 on three qubits.
type Class = [[u8; 3]; MAX_QUBITS];

fn class(grid: &Grid, free_swaps: bool) -> Class {
    let mut class = Class::default();
    for (output, probes) in class.iter_mut().enumerate().take(grid.size()) {
        for input in 0..grid.size() {
            for (bits, axis) in probes.iter_mut().zip(Axis::ALL) {
                let probe = grid.row(input)[output].probe(axis);
                *bits = *bits << 2 | (probe | probe >> 1) & 3;
            }
        }
        probes.sort_unstable();
    }
    if free_swaps {
        class.sort_unstable();
    }
    class
}

fn moves(qubits: usize) -> impl Iterator<Item = Move> {
    let pairs = (0..qubits as u16).flat_map(|b| (0..b).map(move |a| [a, b]));
    pairs.flat_map(|qubits| ENTANGLERS.map(|axes| Move { side: Side::After, qubits, axes }))
}

fn distances(qubits: usize, free_swaps: bool) -> FxHashMap<Class, u8> {
    let identity = Grid::new(&Tableau::identity(qubits));
    let mut distances = FxHashMap::from_iter([(class(&identity, free_swaps), 0)]);
    let mut queue = VecDeque::from([(identity, 0)]);
    while let Some((mut grid, distance)) = queue.pop_front() {
        for step in moves(qubits) {
            grid.apply(step);
            distances.entry(class(&grid, free_swaps)).or_insert_with(|| {
                queue.push_back((grid.clone(), distance + 1));
                distance + 1
            });
            grid.apply(step);
        }
    }
    distances
}

pub fn sketch(tableau: &Tableau, free_swaps: bool) -> Sketch {
    static TABLES: [OnceLock<FxHashMap<Class, u8>>; 2 * MAX_QUBITS] =
        [const { OnceLock::new() }; 2 * MAX_QUBITS];
    let m = tableau.qubits();
    let table =
        TABLES[2 * (m - 1) + usize::from(free_swaps)].get_or_init(|| distances(m, free_swaps));
    let (mut grid, mut path) = (Grid::new(tableau), Vec::new());
    for closer in (0..table[&class(&grid, free_swaps)]).rev() {
        let step = moves(m).find(|&step| {
            grid.apply(step);
            let found = table[&class(&grid, free_swaps)] == closer;
            if !found {
                grid.apply(step);
            }
            found
        });
        path.push(step.expect("a class has a neighbour nearer the identity"));
    }
    unwind(&path, &grid.finished_sketch())
}
