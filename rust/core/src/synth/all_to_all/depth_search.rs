//! Beam search for a shallow circuit, in which each step is a whole layer.
//!
//! A layer is built on one side of the matrix: the move with the best score, then the best on the
//! qubits still unused, for as long as the score falls. All moves are scored once for each layer,
//! and after each pick only the most promising are scored again.

use rustc_hash::FxHashSet;

use crate::clifford::Tableau;
use crate::cpu::{LANES, vectorized};
use crate::synth::beam::position::Position;
use crate::synth::beam::score::{Curve, Scorer};
use crate::synth::matrix::block::ENTANGLERS;
use crate::synth::matrix::grid::{History, Move, Side, unwind};
use crate::synth::sketch::Sketch;
use crate::{Job, Result};

/// How many moves are scored again after each pick.
const RESCORED: usize = 32;
/// With how many different moves a position's next layer may start.
const FIRST_MOVES: usize = 3;

struct Builder {
    scorer: Scorer,
    history: History,
    moves: Vec<Move>,
    changes: Vec<f32>,
}

impl Builder {
    #[inline(never)]
    fn score_moves(&mut self, position: &Position) {
        self.changes.clear();
        vectorized!(for moves in self.moves.chunks(LANES) {
            self.changes.extend(&self.scorer.changes(position, moves)[..moves.len()]);
        });
    }

    /// The moves on one side that lower the score, best first; if there is none, the least bad.
    fn ranked(&mut self, position: &Position, side: Side) -> Vec<Move> {
        let strips = (0..).zip(position.strips(side));
        let open: Vec<u16> =
            strips.filter(|(_, strip)| strip.is_open()).map(|(index, _)| index).collect();
        self.moves.clear();
        for (i, &a) in open.iter().enumerate() {
            for &b in &open[..i] {
                self.moves.extend(ENTANGLERS.map(|axes| Move::new(side, [b, a], axes)));
            }
        }
        self.score_moves(position);
        let least = self.changes.iter().fold(f32::INFINITY, |least, &change| least.min(change));
        let scored = self.changes.iter().copied().zip(self.moves.iter().copied());
        let mut ranked: Vec<_> =
            scored.filter(|&(change, _)| change < 0.0 || change == least).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, step)| step).collect()
    }

    /// The position after a layer that starts with `first`.
    fn layer(&mut self, mut position: Position, first: Move, ranked: &[Move]) -> Position {
        let (mut is_used, mut rest, mut step) =
            (vec![false; position.grid.size()], ranked.iter(), first);
        self.moves.clear();
        loop {
            position.pattern = position.pattern_after(step);
            position.apply(step);
            position.last = self.history.push(step, position.last);
            step.strips().into_iter().for_each(|strip| is_used[strip] = true);
            let is_free = |step: &Move| step.strips().iter().all(|&strip| !is_used[strip]);
            self.moves.retain(is_free);
            step = loop {
                let room = RESCORED - self.moves.len();
                self.moves.extend(rest.by_ref().copied().filter(is_free).take(room));
                self.score_moves(&position);
                match self.changes.iter().zip(&self.moves).min_by(|a, b| a.0.total_cmp(b.0)) {
                    None => return position,
                    Some((&change, &best)) if change < 0.0 => break best,
                    Some(_) => self.moves.clear(),
                }
            };
        }
    }
}

/// Circuits to choose from, each with its permutation as swaps; none if the search stalls.
///
/// With `penalties` the score also draws each row towards its home, as in the search for few gates.
pub fn sketches(
    tableau: &Tableau,
    beam: usize,
    curve: Curve,
    penalties: [u16; 3],
    job: &Job,
) -> Result<Vec<Sketch>> {
    let (m, scorer) = (tableau.qubits(), Scorer::new(tableau.qubits(), curve));
    let mut builder =
        Builder { scorer, history: History::default(), moves: Vec::new(), changes: Vec::new() };
    let (mut positions, mut seen) = (vec![Position::new(tableau, penalties)], FxHashSet::default());
    let (mut finished, mut layers_left) = (Vec::new(), 4 * m + 8);
    while !positions.is_empty() && layers_left > 0 {
        let mut children = Vec::new();
        for position in &positions {
            job.check()?;
            if position.open == 0 {
                let rest = position.grid.planes(Side::After).finished_sketch();
                finished.push(unwind(&builder.history.moves(position.last), &rest));
                // One more layer may still win, by leaving fewer swaps.
                layers_left = layers_left.min(2);
                continue;
            }
            for side in Side::BOTH {
                let ranked = builder.ranked(position, side);
                for &first in ranked.iter().take(beam.min(FIRST_MOVES)) {
                    let child = builder.layer(position.clone(), first, &ranked);
                    children.push((builder.scorer.score(&child), child));
                }
            }
        }
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        let new =
            children.into_iter().map(|(_, child)| child).filter(|child| seen.insert(child.pattern));
        positions = new.take(beam).collect();
        layers_left -= 1;
    }
    Ok(finished)
}
