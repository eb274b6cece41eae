//! Beam search for a circuit with few gates.
//!
//! A matrix is a permutation and one-qubit gates when each strip has one block that is not zero. So
//! the search applies entanglers, before or after the matrix, that leave fewer and lighter blocks.
//! Each level scores the promising moves of each position in the beam, and keeps the best whose
//! pattern of ranks is new. Positions with one pattern differ little, and would crowd the beam.

use rustc_hash::FxHashSet;

use super::gate_moves::Moves;
use crate::clifford::Tableau;
use crate::cpu::{LANES, lanes, vectorized};
use crate::synth::beam::position::Position;
use crate::synth::beam::score::{Curve, Scorer};
use crate::synth::beam::shortlist::{Beam, Shortlist};
use crate::synth::matrix::grid::{History, Move, Side, unwind};
use crate::synth::matrix::planes::Planes;
use crate::synth::sketch::Sketch;
use crate::synth::sketch::swaps::settle_swaps;
use crate::synth::tuning::home_penalties;
use crate::{Job, Result};

#[derive(Clone, Copy)]
pub struct Effort {
    pub beam: usize,
    /// How many of the lightest strips a move may lighten.
    pub strips: usize,
    /// By how much such a strip may outweigh the lightest.
    pub slack: u32,
    /// With how many others each block of such a strip is paired.
    pub partners: usize,
    pub curve: Curve,
    /// After roughly this many nanoseconds, counted and not timed, it stops.
    pub budget: usize,
}

pub enum Outcome {
    Finished(Sketch),
    /// The moves made, and the matrix that is left.
    Stopped(Vec<Move>, Planes),
}

struct Search {
    effort: Effort,
    scorer: Scorer,
    moves: Moves,
    shortlist: Shortlist,
    work: usize,
}

impl Search {
    /// Offers a position's moves, with scores relative to `origin`.
    #[inline(always)]
    fn expand(&mut self, position: &Position, parent: usize, origin: f64) {
        let score = (self.scorer.score(position) - origin) as f32;
        self.moves.choose_strips(position, self.effort.strips, self.effort.slack);
        self.work += 8 * position.grid.size();
        for side in Side::BOTH {
            let moves = self.moves.on(position, side, self.effort.partners);
            for moves in moves.chunks(LANES) {
                let changes = self.scorer.changes(position, moves);
                self.shortlist.offer(&lanes!(i => score + changes[i]), parent, moves);
            }
            let crossed = |step: &Move| position.strips(side)[step.strips()[0]].weight() / 3;
            self.work += moves.len()
                * (20 + position.grid.size() / 4 + moves.first().map_or(0, crossed) as usize);
        }
    }
}

/// A circuit for whichever of `tableaux` the search finishes best.
pub fn run(tableaux: &[Tableau], effort: Effort, free_swaps: bool, job: &Job) -> Result<Outcome> {
    let m = tableaux[0].qubits();
    let penalties = home_penalties(m, free_swaps);
    let mut beam =
        Beam::new(tableaux.iter().map(|start| Position::new(start, penalties)).collect());
    let mut seen: FxHashSet<u64> = beam.states.iter().map(|start| start.pattern).collect();
    seen.reserve((effort.beam * m * m / 2).min(1 << 16));
    // Many moves lead to the same pattern, so the list is longer than the beam.
    let shortlist = Shortlist::new((effort.beam + effort.beam / 2 + 4).max(16), false);
    let scorer = Scorer::new(m, effort.curve);
    let mut search = Search { effort, scorer, moves: Moves::default(), shortlist, work: 0 };
    let (mut history, mut chosen, mut patterns) = (History::default(), Vec::new(), Vec::new());
    let mut best: Option<(usize, Sketch)> = None;
    // Nothing proves that the score leads home. Elimination needs fewer steps than this.
    vectorized!({
        for level in 0..m * m + m {
            let origin = search.scorer.score(&beam.states[0]);
            for (parent, position) in beam.states.iter().enumerate() {
                job.check()?;
                // A swap costs at least one more gate, and a gate finishes at most two rows.
                let least = level + position.swaps + position.open.div_ceil(2);
                if best.as_ref().is_some_and(|(gates, _)| *gates <= least) {
                    continue;
                }
                match position.open {
                    0 => {
                        let rest = position.grid.planes(Side::After).finished_sketch();
                        let sketch =
                            settle_swaps(unwind(&history.moves(position.last), &rest), free_swaps);
                        let gates = sketch.cost().entangling as usize;
                        if best.as_ref().is_none_or(|(fewest, _)| gates < *fewest) {
                            best = Some((gates, sketch));
                        }
                    }
                    _ => search.expand(position, parent, origin),
                }
            }
            patterns.clear();
            search.shortlist.choose(
                effort.beam,
                &mut chosen,
                #[inline(always)]
                |child| {
                    let pattern = beam.states[child.parent as usize].pattern_after(child.step);
                    let is_new = seen.insert(pattern);
                    patterns.extend(is_new.then_some(pattern));
                    is_new
                },
            );
            if chosen.is_empty() || search.work > effort.budget {
                break;
            }
            beam.branch(&chosen);
            for ((position, child), &pattern) in beam.states.iter_mut().zip(&chosen).zip(&patterns)
            {
                position.apply(child.step);
                (position.pattern, position.last) =
                    (pattern, history.push(child.step, position.last));
            }
        }
        Result::Ok(())
    })?;
    let first = &beam.states[0];
    Ok(match best {
        Some((_, sketch)) => Outcome::Finished(sketch),
        None => Outcome::Stopped(history.moves(first.last), first.grid.planes(Side::After).clone()),
    })
}
