//! Takes gates off both ends of a shallow circuit on a map, given only its matrix.
//!
//! Each gate of such a circuit widens the light cones, so the last gates are those whose removal
//! clears the blocks that link the most distant qubits. This is a beam search for the lowest sum of
//! the blocks' weights, each multiplied by a factor that grows with that distance.

use rustc_hash::FxHashSet;

use super::map::CouplingMap;
use crate::clifford::Tableau;
use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::synth::beam::shortlist::{Beam, Shortlist};
use crate::synth::matrix::block::ENTANGLERS;
use crate::synth::matrix::grid::{Grid, History, Move, Side};
use crate::synth::matrix::planes::{Cell, Planes};
use crate::{Job, Result};

/// It stops after this many levels without a new lowest score.
const PATIENCE: usize = 6;

#[derive(Clone)]
struct State {
    grid: Grid,
    score: f32,
    /// A hash of its moves, which a move made twice leaves as it was.
    hash: u64,
    last: Option<u32>,
}

fn hash(step: Move) -> u64 {
    bits::mix(step.code().into())
}

/// For each pair of qubits, what their block adds to the score: if it is not zero, and further if
/// it has rank 2. On the diagonal both are negative, as there rank is wanted.
fn prices(map: &CouplingMap, power: i32) -> Vec<[f32; 2]> {
    let price = move |distance: u16| {
        let factor = (0..power).fold(1.0, |product, _| product * f32::from(distance + 1) / 2.0);
        if distance == 0 { [-1.0, -1.0] } else { [factor, 0.4 * factor] }
    };
    map.all_distances().into_iter().flatten().map(price).collect()
}

#[inline(always)]
fn change(planes: &Planes, step: Move, prices: &[[f32; 2]]) -> f32 {
    let ([a, b], mut total) = (step.strips(), 0.0);
    for (word, (&in_a, &in_b)) in planes.strip(a).iter().zip(planes.strip(b)).enumerate() {
        let new = Cell::entangle([in_a, in_b], step.axes());
        for (strip, old, new) in [(a, in_a, new[0]), (b, in_b, new[1])] {
            let (old, new) =
                ([old.non_zero(), old.invertible()], [new.non_zero(), new.invertible()]);
            for bit in bits::word_ones(old[0] ^ new[0] | old[1] ^ new[1]) {
                let price = prices[strip * planes.strips + 64 * word + bit];
                let gain =
                    |i: usize| ((new[i] >> bit & 1) as i32 - (old[i] >> bit & 1) as i32) as f32;
                total += gain(0) * price[0] + gain(1) * price[1];
            }
        }
    }
    total
}

/// The moves up to the lowest score, and the matrix that is left. Distance counts to `power`.
pub fn peel(
    tableau: &Tableau,
    map: &CouplingMap,
    power: i32,
    width: usize,
    job: &Job,
) -> Result<(Vec<Move>, Grid)> {
    let (prices, mut grid) = (prices(map, power), Grid::new(tableau));
    let edges: Vec<[u16; 2]> = map.edges().collect();
    let mut beam = Beam::new(vec![State { grid: grid.clone(), score: 0.0, hash: 0, last: None }]);
    let (mut shortlist, mut history) = (Shortlist::new(3 * width + 6, false), History::default());
    let (mut seen, mut lowest, mut idle) = (FxHashSet::from_iter([0]), (0.0, None), 0);
    let mut chosen = Vec::new();
    // A circuit of more layers than this is not shallow.
    for _ in 0..8 * map.qubits() {
        job.check()?;
        vectorized!(for (parent, state) in beam.states.iter().enumerate() {
            for side in Side::BOTH {
                let planes = state.grid.planes(side);
                for &qubits in
                    edges.iter().filter(|edge| edge.iter().all(|&q| !planes.is_home(q.into())))
                {
                    for axes in ENTANGLERS {
                        let step = Move::new(side, qubits, axes);
                        shortlist.offer(
                            &[state.score + change(planes, step, &prices)],
                            parent,
                            &[step],
                        );
                    }
                }
            }
        });
        shortlist.choose(width, &mut chosen, |child| {
            seen.insert(beam.states[child.parent as usize].hash ^ hash(child.step))
        });
        beam.branch(&chosen);
        for (state, child) in beam.states.iter_mut().zip(&chosen) {
            state.grid.apply(child.step);
            (state.score, state.hash) = (child.score, state.hash ^ hash(child.step));
            state.last = history.push(child.step, state.last);
        }
        match beam.states.first() {
            Some(best) if best.score < lowest.0 => (lowest, idle) = ((best.score, best.last), 0),
            Some(_) if idle < PATIENCE => idle += 1,
            _ => break,
        }
    }
    let moves = history.moves(lowest.1);
    moves.iter().for_each(|&step| grid.apply(step));
    Ok((moves, grid))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::coupling::map::tests::grid;
    use crate::synth::matrix::grid::unwind;
    use crate::synth::sketch::Sketch;

    #[test]
    fn two_layers_of_brickwork_come_off_whole() {
        let (map, mut given) = (grid(1, 10), Sketch::new(10));
        for qubit in (0..9).step_by(2).chain((1..9).step_by(2)) {
            given.entangle(qubit, qubit + 1, ENTANGLERS[qubit]);
        }
        let (moves, rest) = peel(&given.tableau(), &map, 3, 4, &Job::default()).unwrap();
        let found = unwind(&moves, &rest.planes(Side::After).finished_sketch());
        assert!(map.fits(&found) && found.tableau() == given.tableau());
        assert_eq!(found.cost().cx_count(), 9);
    }
}
