//! Routes any Clifford on a coupling map, with every qubit left in its place.
//!
//! Qubits *retire* one by one, in the map's order: gates on the edges among the rest make the
//! matrix the identity on that qubit, and it is never touched again. The next qubit to retire is
//! the *root*. Its X, Y and Z have three images under the matrix and three under the inverse, and
//! gathering an image onto the root has a cost, that of a Steiner tree (`trees.rs`). The root
//! retires when two images on one side are on it alone. A move must lower the two lowest costs of
//! the better side, so the search ends. A beam keeps the moves that do most for this root and the
//! next two. The last three qubits are finished from the table of optimal circuits.

mod edge;
mod mixing;
mod moves;
pub mod set;
mod state;
pub mod trees;

use self::moves::Mover;
use self::state::{ROOTS, State};
use self::trees::Forest;
use super::map::CouplingMap;
use crate::clifford::Tableau;
use crate::cpu::vectorized;
use crate::synth::all_to_all::optimal::{self, Rules};
use crate::synth::beam::shortlist::{Beam, Shortlist};
use crate::synth::matrix::grid::{Grid, History, Side, unwind};
use crate::synth::matrix::planes::Planes;
use crate::synth::sketch::Sketch;
use crate::{Job, Result};

#[derive(Clone, Copy)]
pub struct Route {
    pub beam: usize,
    pub sides: &'static [Side],
    /// How much the qubits' mean clock counts in the score. It is for gates on one side only.
    pub haste: f32,
    /// Moves that tie are mostly alike, and crowd the others out of a narrow beam.
    pub drops_ties: bool,
}

/// Circuits to choose from, each for one of `tableaux`.
pub fn sketches(
    tableaux: &[Tableau],
    map: &CouplingMap,
    route: Route,
    job: &Job,
) -> Result<Vec<Sketch>> {
    match map.qubits() {
        ..=64 => search::<1>(tableaux, map, route, job),
        65..=128 => search::<2>(tableaux, map, route, job),
        _ => search::<4>(tableaux, map, route, job),
    }
}

struct Searcher<'a, const W: usize> {
    route: Route,
    mover: Mover,
    forest: Forest<W>,
    shortlist: Shortlist,
    history: History,
    job: &'a Job,
}

impl<const W: usize> Searcher<'_, W> {
    /// Retires the first root, and returns the states that do so in the fewest gates.
    #[inline(always)]
    fn retire(&mut self, states: Vec<State<W>>, roots: &[usize; ROOTS]) -> Result<Vec<State<W>>> {
        let (mut beam, mut chosen) = (Beam::new(states), Vec::new());
        for state in &mut beam.states {
            state.update(None, roots, self.route.sides, &mut self.forest);
        }
        while beam.states.iter().all(|state| self.mover.key(state.costs(0)) > 0) {
            self.job.check()?;
            for (parent, state) in beam.states.iter().enumerate() {
                let live = self.forest.live;
                let haste = self.route.haste / live.len() as f32;
                let clocks = || live.map(|qubit| f32::from(state.clocks[qubit])).sum();
                let elapsed = if haste > 0.0 { clocks() } else { 0.0 };
                self.mover.each(
                    state,
                    roots,
                    &mut self.forest,
                    #[inline(always)]
                    |score, step| {
                        self.shortlist.offer(
                            &[score + haste * (elapsed + state.tick(step).1)],
                            parent,
                            &[step],
                        );
                    },
                );
            }
            self.shortlist.choose(self.route.beam, &mut chosen, |_| true);
            beam.branch(&chosen);
            for (state, child) in beam.states.iter_mut().zip(&chosen) {
                if self.route.haste > 0.0 {
                    let clock = state.tick(child.step).0;
                    child.step.strips().into_iter().for_each(|qubit| state.clocks[qubit] = clock);
                }
                state.grid.apply(child.step);
                state.update(Some(child.step), roots, self.route.sides, &mut self.forest);
                state.last = self.history.push(child.step, state.last);
            }
        }
        self.forest.retire(roots[0]);
        beam.states.retain(|state| self.mover.key(state.costs(0)) == 0);
        Ok(beam.states)
    }
}

fn search<const W: usize>(
    tableaux: &[Tableau],
    map: &CouplingMap,
    route: Route,
    job: &Job,
) -> Result<Vec<Sketch>> {
    let order: Vec<usize> = map.order().iter().map(|&qubit| qubit.into()).collect();
    let mut searcher = Searcher::<W> {
        route,
        mover: Mover::new(map.qubits(), route.sides),
        forest: Forest::new(map),
        shortlist: Shortlist::new(route.beam, route.drops_ties),
        history: History::default(),
        job,
    };
    let start = |tableau| State::new(Grid::new(tableau), route.haste > 0.0);
    let mut states: Vec<State<W>> = tableaux.iter().map(start).collect();
    let searched = order.len().saturating_sub(optimal::MAX_QUBITS);
    for roots in order.windows(ROOTS).take(searched) {
        states = vectorized!(
            searcher.retire(states, roots.try_into().expect("a window of that length"))
        )?;
    }
    let finish = |state: &State<W>| {
        let rest = last_qubits(state.grid.planes(Side::After), map, &order[searched..]);
        unwind(&searcher.history.moves(state.last), &rest)
    };
    Ok(states.iter().map(finish).collect())
}

/// The optimal circuit for a matrix that entangles only these one to three connected qubits.
fn last_qubits(planes: &Planes, map: &CouplingMap, qubits: &[usize]) -> Sketch {
    let mut qubits = qubits.to_vec();
    let is_gap = |qubits: &[usize]| !map.joins(qubits[0] as u16, qubits[qubits.len() - 1] as u16);
    let is_line = qubits.len() == 3
        && (0..3).any(|_| {
            qubits.rotate_left(1);
            is_gap(&qubits)
        });
    let inner = optimal::sketch(
        &planes.restricted(&qubits, &qubits),
        if is_line { Rules::Line } else { Rules::PaidSwaps },
    );
    let mut sketch = inner.placed(planes.strips, &qubits);
    for retired in (0..planes.strips).filter(|qubit| !qubits.contains(qubit)) {
        sketch.local(retired, planes.block(retired, retired).frame());
    }
    sketch
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_unsigned;
    use crate::synth::coupling::map::tests::grid;

    #[test]
    fn circuits_fit_the_map_and_equal_the_clifford() {
        for (rows, columns) in [(1, 1), (1, 2), (1, 3), (2, 2), (1, 7), (3, 4), (5, 13)] {
            let (map, tableau) = (grid(rows, columns), random_unsigned((rows * columns).into(), 3));
            for sides in [&Side::BOTH[..], &[Side::After], &[Side::Before]] {
                let starts = std::slice::from_ref(&tableau);
                for sketch in sketches(
                    starts,
                    &map,
                    Route { beam: 2, sides, haste: (2 - sides.len()) as f32, drops_ties: true },
                    &Job::default(),
                )
                .unwrap()
                {
                    assert!(map.fits(&sketch) && sketch.tableau() == tableau);
                }
            }
        }
    }
}
