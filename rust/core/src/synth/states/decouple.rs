//! Gathers chosen rows of a tableau onto single qubits, one after another. It always ends.
//!
//! It serves stabilizer codes, where only some rows are constrained. The lightest input is taken
//! next. Each gate lightens two of its blocks, and among such gates is the one that adds least to
//! the other rows.

use std::collections::VecDeque;

use crate::clifford::{Axis, Frame, Tableau};
use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::synth::matrix::block::{Block, ENTANGLERS, LIGHTENING};
use crate::synth::matrix::planes::{Cell, Planes};
use crate::synth::sketch::Sketch;
use crate::{Job, Result};

/// What must become of the two rows of one input qubit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// They end as X and Z on one qubit, up to stabilizers.
    Pair,
    /// The Z row ends as Z on one qubit, up to the stabilizers gathered before it.
    Stabilizer,
}

#[derive(Clone, Copy)]
pub struct Tactic {
    /// Among how many qubits a gate is chosen for what it does to the other rows; 0 for no choice.
    pub lookahead: usize,
    /// Among how many inputs the lightest is taken next.
    pub candidates: usize,
    /// Different values break ties differently.
    pub variant: usize,
}

/// How much an entangler would add to the weight of all rows.
#[inline(always)]
fn growth(planes: &Planes, [a, b]: [usize; 2], axes: [Axis; 2]) -> i32 {
    let mut growth = 0;
    for (&a, &b) in planes.strip(a).iter().zip(planes.strip(b)) {
        let [new_a, new_b] = Cell::entangle([a, b], axes);
        growth += new_a.weight() + new_b.weight() - a.weight() - b.weight();
    }
    growth
}

/// The positions in `support`, and the entangler, of a gate that lightens the item.
///
/// Among any four non-zero blocks, two can be lightened.
#[inline(always)]
fn choose(
    planes: &Planes,
    support: &VecDeque<(usize, Block)>,
    lookahead: usize,
) -> ([usize; 2], [Axis; 2]) {
    let mut best = None;
    for second in 1..support.len().min(lookahead.max(4)) {
        for first in 0..second {
            let ((a, block_a), (b, block_b)) = (support[first], support[second]);
            let options = [LIGHTENING[usize::from(block_a.0)][usize::from(block_b.0)].into()];
            for axes in bits::ones(&options).map(|entangler| ENTANGLERS[entangler]) {
                if lookahead == 0 {
                    return ([first, second], axes);
                }
                let growth = growth(planes, [a, b], axes);
                if best.is_none_or(|(least, _)| growth < least) {
                    best = Some((growth, ([first, second], axes)));
                }
            }
        }
    }
    best.expect("a row on several qubits can be lightened").1
}

/// Gates to follow `tableau`, and the qubit on which each of `inputs` then stands.
pub fn gather(
    tableau: &Tableau,
    inputs: &[(usize, Role)],
    tactic: Tactic,
    job: &Job,
) -> Result<(Sketch, Vec<u16>)> {
    let m = tableau.qubits();
    let items: Vec<_> = inputs.iter().map(|&(input, role)| (input, role == Role::Pair)).collect();
    let (mut planes, mut sketch) = (Planes::of_items(tableau, &items), Sketch::new(m));
    let mut landings = vec![0; inputs.len()];
    let (mut waiting, mut open): (Vec<usize>, Vec<usize>) =
        ((0..inputs.len()).collect(), (0..m).collect());
    open.rotate_left(tactic.variant % m);
    waiting.rotate_left(tactic.variant / 2 % inputs.len().max(1));
    // The Paulis of the first waiting items, on the open qubits.
    let mut weights: Vec<i32> = Vec::new();
    while !waiting.is_empty() {
        job.check()?;
        let first_word = waiting.iter().min().map_or(0, |first| first / 64);
        let weight = |planes: &Planes, item: usize, qubits: &[usize]| {
            qubits.iter().map(|&qubit| planes.block(item, qubit).weight()).sum::<i32>()
        };
        let new = waiting.iter().take(tactic.candidates).skip(weights.len());
        weights.extend(new.map(|&item| weight(&planes, item, &open)));
        let lightest = (0..weights.len()).min_by_key(|&at| weights[at]).expect("a candidate");
        let (item, _) = (waiting.remove(lightest), weights.remove(lightest));
        let blocks = open.iter().map(|&qubit| (qubit, planes.block(item, qubit)));
        let mut support: VecDeque<_> = blocks.filter(|(_, block)| block.0 != 0).collect();
        let mut touched: Vec<usize> = support.iter().map(|&(qubit, _)| qubit).collect();
        weights
            .iter_mut()
            .zip(&waiting)
            .for_each(|(sum, &item)| *sum -= weight(&planes, item, &touched));
        vectorized!(while support.len() > 1 {
            let ([first, second], axes) = choose(&planes, &support, tactic.lookahead);
            let [(a, block_a), (b, block_b)] = [support[first], support[second]];
            // Survivors go to the back, so that the gates form a shallow tree.
            support.swap_remove_front(second);
            support.swap_remove_front(if first == 0 { second - 1 } else { first - 1 });
            let blocks = Block::entangle([block_a, block_b], axes);
            support.extend([a, b].into_iter().zip(blocks).filter(|(_, block)| block.0 != 0));
            planes.entangle([a, b], axes, first_word);
            sketch.entangle(a, b, axes);
        });
        let (qubit, block) = support[0];
        let frame = match inputs[item].1 {
            Role::Pair => block.frame().inverse(),
            Role::Stabilizer => Frame::taking(block.images().1, Axis::Z),
        };
        sketch.local(qubit, frame);
        landings[item] = qubit as u16;
        // Other rows hold at most this stabilizer there, which they may shed.
        open.retain(|&other| other != qubit);
        touched.retain(|&other| other != qubit);
        weights
            .iter_mut()
            .zip(&waiting)
            .for_each(|(sum, &item)| *sum += weight(&planes, item, &touched));
    }
    Ok((sketch, landings))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_clifford;

    #[test]
    fn pairs_land_as_x_and_z_and_stabilizers_as_z() {
        let (m, job) = (70, Job::default());
        let tableau = random_clifford(m, &[2; 32], 0, &job).unwrap();
        let inputs = [(3, Role::Pair), (69, Role::Pair), (5, Role::Stabilizer)];
        for lookahead in [0, 8] {
            let tactic = Tactic { lookahead, candidates: 3, variant: lookahead };
            let (sketch, landings) = gather(&tableau, &inputs, tactic, &job).unwrap();
            let gathered = Planes::of(&tableau.then(&sketch.tableau()));
            for (&(input, role), &landing) in inputs.iter().zip(&landings) {
                // A pair may still hold the stabilizer.
                for strip in
                    (0..m).filter(|&strip| role == Role::Stabilizer || strip != landings[2].into())
                {
                    let (x, z) = gathered.block(input, strip).images();
                    let here = u8::from(strip == usize::from(landing));
                    assert_eq!(z.0, here * Axis::Z.0);
                    assert!(role == Role::Stabilizer || x.0 == here * Axis::X.0);
                }
            }
        }
    }
}
