//! Beam search for a short circuit: entanglers on either side of F until one block a row is left.

mod lanes;
mod score;
mod shortlist;

use rustc_hash::FxHashSet;

use self::score::Scorer;
use self::shortlist::Shortlist;
use super::grid::{Grid, Move, unwind};
use super::sketch::Sketch;
use super::{decouple, optimal, settle_swaps};
use crate::clifford::Tableau;
use crate::{Job, Result};

pub const MAX_QUBITS: usize = 128;

/// The widest beam on this many qubits, which bounds the memory of a search.
pub fn max_beam(qubits: usize) -> usize {
    ((1 << 22) / (qubits * qubits)).min(1 << 14)
}

struct State {
    grid: Grid,
    /// Its last move in the history.
    last: Option<usize>,
}

/// The moves of all states, each with the one before it.
#[derive(Default)]
struct History(Vec<(Move, Option<usize>)>);

impl History {
    fn sketch(&self, state: &State, rest: &Sketch, free_swaps: bool) -> Sketch {
        let steps = std::iter::successors(state.last, |&at| self.0[at].1);
        let mut moves: Vec<Move> = steps.map(|at| self.0[at].0).collect();
        moves.reverse();
        settle_swaps(unwind(&moves, rest), free_swaps)
    }
}

pub fn sketch(tableau: &Tableau, beam: usize, free_swaps: bool, job: &Job) -> Result<Sketch> {
    if tableau.qubits() <= optimal::MAX_QUBITS {
        return Ok(settle_swaps(optimal::sketch(tableau, free_swaps), free_swaps));
    }
    sketch_any(std::slice::from_ref(tableau), beam, free_swaps, job)
}

/// A circuit for whichever of `tableaux` the search finishes best.
pub fn sketch_any(
    tableaux: &[Tableau],
    beam: usize,
    free_swaps: bool,
    job: &Job,
) -> Result<Sketch> {
    // Nothing proves that the score leads home. Decoupling needs fewer steps than this.
    let m = tableaux[0].qubits();
    search(tableaux, beam, free_swaps, m * m + m, job)
}

fn search(
    tableaux: &[Tableau],
    beam: usize,
    free_swaps: bool,
    steps: usize,
    job: &Job,
) -> Result<Sketch> {
    let mut states: Vec<State> =
        tableaux.iter().map(|tableau| State { grid: Grid::new(tableau), last: None }).collect();
    let mut seen: FxHashSet<u64> = states.iter().map(|state| state.grid.pattern()).collect();
    let mut scorer = Scorer::new(tableaux[0].qubits(), free_swaps);
    // Many moves lead to the same pattern, so the list is longer than the beam.
    let (mut shortlist, mut history) = (Shortlist::new(2 * beam + 4), History::default());
    let mut best: Option<(u64, Sketch)> = None;
    for level in 0..steps as u64 {
        for (parent, state) in states.iter().enumerate() {
            job.check()?;
            if best.as_ref().is_some_and(|(gates, _)| *gates <= level) {
                break;
            }
            if let Some(score) = scorer.load(&state.grid) {
                scorer.offer_moves(parent, score, &mut shortlist);
                continue;
            }
            let sketch = history.sketch(state, &state.grid.finished_sketch(), free_swaps);
            let gates = sketch.cost().entangling;
            if best.as_ref().is_none_or(|(fewest, _)| gates < *fewest) {
                best = Some((gates, sketch));
            }
        }
        let mut children = Vec::with_capacity(beam);
        for candidate in shortlist.drain() {
            let parent = &states[candidate.parent];
            let mut grid = parent.grid.clone();
            grid.apply(candidate.step);
            if seen.insert(grid.pattern()) {
                children.push(State { grid, last: Some(history.0.len()) });
                history.0.push((candidate.step, parent.last));
                if children.len() == beam {
                    break;
                }
            }
        }
        if children.is_empty() {
            break;
        }
        states = children;
    }
    match best {
        Some((_, sketch)) => Ok(sketch),
        None => {
            let rest = decouple::sketch(&states[0].grid.to_tableau(), job)?;
            Ok(history.sketch(&states[0], &rest, free_swaps))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_clifford;
    use crate::synth::{Locals, exact_circuit};

    #[test]
    fn a_search_that_runs_out_of_steps_still_gives_the_clifford() {
        let job = Job::default();
        let tableau = random_clifford(9, &[1; 32], 0, &job).unwrap();
        for (steps, free_swaps) in [(0, true), (5, true), (5, false)] {
            let sketch =
                search(std::slice::from_ref(&tableau), 2, free_swaps, steps, &job).unwrap();
            let circuit = exact_circuit(&sketch, Locals::Deferred, tableau.signs(), &job).unwrap();
            assert_eq!(circuit.tableau(&job).unwrap(), tableau);
        }
    }
}
