//! Every threshold that `strategy` uses, with how it was found.
//!
//! "By trial" means by the mean count over seeded random Cliffords, as `benches/` measures it. A
//! change here changes circuits, so it needs a new revision in Python's `REVISIONS`.

pub mod given;
pub mod states;

use std::ops::RangeInclusive;

use super::all_to_all::gate_search::Effort;
use super::beam::score::Curve;
use super::coupling::map::CouplingMap;
use super::coupling::permutation::Shuffle;
use super::matrix::planes::Planes;
use super::options::Objective;
use crate::clifford::Tableau;

/// The most qubits of "search" without a map, and of the depth search. Both score a number of
/// moves that grows as m³ or faster, and take seconds at this size.
pub const MAX_SEARCH_QUBITS: usize = 128;

/// The widest beam on this many qubits, which bounds the memory of a search.
pub fn max_beam(qubits: usize) -> usize {
    ((1 << 22) / qubits.pow(2)).clamp(1, 1 << 14)
}

/// Whether the matrix is as heavy as a random one, whose blocks weigh 51/16 in the mean.
///
/// An element's blocks repeat along diagonals, so its weight scatters more widely.
pub fn looks_random(tableau: &Tableau, is_element: bool) -> bool {
    let (planes, m) = (Planes::of_inverse(tableau), tableau.qubits());
    let weight: usize = planes.cells.iter().map(|cell| cell.weight() as usize).sum();
    // About three standard deviations.
    let scatter = if is_element { (3 * m * m / m.isqrt()).min(5 * m * m / 8) } else { 3 * m };
    16 * (weight + scatter) >= 50 * m * m
}

/// The searches whose beam "auto" chooses.
#[derive(Clone, Copy)]
pub enum Search<'a> {
    Gates,
    Depth,
    /// The gate search from several equivalent matrices of a code.
    Lift,
    Routed(&'a CouplingMap),
    Peeled,
}

/// The beam of "auto". Time grows with it, and gates fall by a few percent.
pub fn usual_beam(search: Search, qubits: usize) -> usize {
    match (search, qubits) {
        // Up to 16 qubits, the widest that is as quick as Qiskit's greedy synthesis. Above that
        // even a narrow beam is slower than Qiskit, and is kept for the gates that it saves.
        (Search::Gates, ..=8) => 10,
        (Search::Gates, 9) => 8,
        (Search::Gates, 10..=40) => (36 / (qubits - 4)).max(3),
        (Search::Gates, _) => 2,
        (Search::Lift, _) => 2 * usual_beam(Search::Gates, qubits),
        // These three keep a circuit on up to 32 qubits within some tens of milliseconds.
        (Search::Depth, _) => (64 / qubits).clamp(1, 8),
        (Search::Peeled, _) => (256 / qubits).clamp(1, 8),
        // Cycles give more ways to go, which repay a wider beam.
        (Search::Routed(map), _) => {
            (320 / qubits).clamp(1, if map.has_cycles() || qubits <= 8 { 9 } else { 6 })
        }
    }
}

/// Each beam that runs beside a wide one is this many times narrower than the last. With structure
/// a wide beam loses the best path more often, so there the steps are smaller.
pub fn narrowing(is_random: bool) -> usize {
    if is_random { 8 } else { 2 }
}

/// The sizes at which a beam of 1 is also tried for few gates on a random matrix. Below them it
/// would make "auto" slower than Qiskit, and above them it never won by 3% in samples.
pub const PLAIN_BEAM_PAYS: RangeInclusive<usize> = 17..=40;

/// The sizes at which the Hankel layers of a random element took far more gates than the search
/// in every sample, and would add much to its time.
pub const HANKEL_OUTCLASSED: RangeInclusive<usize> = 8..=40;

/// A count of gates that no general method went below in samples of random elements.
pub fn general_gates_floor(qubits: usize) -> u64 {
    let percent = match qubits {
        ..=64 => 0,
        65..=256 => 31,
        _ => 20,
    };
    (percent * qubits * qubits).div_ceil(100) as u64
}

/// A depth that the search seldom beats: three standard deviations below the mean of the depth search.
pub fn general_depth_floor(qubits: usize) -> u64 {
    (47 * qubits as u64 / 20).saturating_sub(28)
}

/// On a random matrix Can's decomposition takes twice the gates of elimination. It is still tried
/// up to this size, where it is quick, in case the matrix only looks random. For depth it is always
/// tried, as its gates mostly commute and can be reordered into about 4m layers.
pub const MAX_CHEAP_CAN_QUBITS: usize = 256;

/// Up to this size the search may find fewer gates for one Hankel layer than Karatsuba's split.
pub const MAX_SEARCHED_HANKEL_QUBITS: usize = 64;

/// How many rows of a large matrix elimination leaves to the gate search, which is slower and
/// better. This keeps "auto" within 0.1 s.
pub fn searched_rows(qubits: usize) -> usize {
    (8192 / qubits).clamp(24, 64)
}

/// The gate search on a matrix without structure, by trial.
pub fn dense_effort(qubits: usize, beam: usize) -> Effort {
    // Larger grids do best to finish their lightest strip first.
    let slope = (0.0035 * qubits as f32).clamp(0.03, 0.11);
    // A steep slope fills a wide beam with grids that are all alike.
    let slope = if beam >= 32 && qubits >= 12 { 0.4 * slope } else { slope };
    let slack = match qubits {
        ..=9 if beam < 32 => 1,
        _ if beam >= 8 => 4,
        15..=20 => 1,
        _ => 2,
    };
    let (strips, curve) = (if beam >= 512 { 2 } else { 3 }, Curve::Steep { slope });
    Effort { beam, strips, slack, partners: 32, curve, budget: usize::MAX }
}

/// The gate searches on a matrix with structure, by trial on the inputs of `tests/structured.py`.
/// `width` gives the beam on a number of qubits.
///
/// Structure may hide anywhere, so they look at any of the lightest strips, with both curves. Above
/// 64 qubits a strip takes several words, and a wider beam buys time in place of more paths.
pub fn structured_efforts(qubits: usize, width: impl Fn(usize) -> usize) -> Vec<Effort> {
    const ONE_WORD: usize = 64;
    let budget = width(ONE_WORD) * (25_000_000 + 100 * qubits * qubits);
    let (beam, strips) = if qubits <= ONE_WORD { (width(qubits), 8) } else { (1, 2) };
    let focused = (qubits <= ONE_WORD).then_some((Curve::Steep { slope: 0.08 }, 1));
    let kinds = [(Curve::Gentle, strips), (Curve::Steep { slope: 0.05 }, strips)];
    let effort =
        |(curve, strips)| Effort { beam, strips, slack: 1 << 15, partners: 8, curve, budget };
    kinds.into_iter().chain(focused).map(effort).collect()
}

/// From this many gates on, a matrix with structure is dense enough for the depth search to find
/// fewer. Seen on random circuits of CZ alone and of CX alone.
pub fn dense_structure_gates(qubits: usize) -> u64 {
    (qubits * qubits / 16).max(8 * qubits) as u64
}

/// The curves of the depth search, by trial.
pub fn depth_curves(qubits: usize, is_random: bool) -> impl Iterator<Item = Curve> {
    let steep = Curve::Steep { slope: if qubits <= 16 { 0.04 } else { 0.1 } };
    std::iter::once(steep).chain((!is_random).then_some(Curve::Gentle))
}

/// On more qubits than this, steering a random matrix's rows home takes more layers than swapping
/// them there, by trial.
pub const MAX_STEERED_QUBITS: usize = 28;

/// What a strip weighs more, where its home block has rank 0, 1 or 2, by trial.
///
/// It draws the search towards the identity and away from other permutations, which cost swaps.
pub fn home_penalties(qubits: usize, free_swaps: bool) -> [u16; 3] {
    match qubits {
        _ if free_swaps => [0; 3],
        ..=10 => [8, 4, 0],
        _ => [8, 3, 0],
    }
}

/// On a map, a beam from here on is a call for effort. Other routes then gained more, by trial,
/// than a still wider beam.
pub const WIDE_BEAM: usize = 32;

/// The powers to which distance counts in peeling, by trial on brickwork.
pub const PEELING_POWERS: [i32; 2] = [3, 5];

/// The beam of the circuit that ignores a map and is then bridged. It seldom wins.
pub const BRIDGED_BEAM: usize = 2;

/// Reordering more gates than this would double the time of "auto", for a few percent of depth.
pub const MOST_REORDERED: usize = 1 << 16;

/// A matrix with at most this many blocks may be a permutation and few gates.
pub fn most_blocks_of_a_permutation(qubits: usize) -> usize {
    6 * qubits
}

/// The runs of token swapping. No setting was best on all maps, so they take turns, and there are
/// as many as take some tens of milliseconds.
pub fn shuffles(qubits: usize, beam: usize) -> impl Iterator<Item = Shuffle> {
    (0..(2048 / qubits).clamp(2, 30) * beam).map(|turn| Shuffle {
        linear: [4, 12, 40][turn % 3],
        patience: [100, 100, 75, 100, 40][turn % 5],
        foresight: [10, 0, 3, 10][turn % 4],
        variant: turn as u64,
    })
}

/// Even for depth, token swapping keeps within this share of its fewest swaps. With more it took
/// more gates than rustworkx, which it already beats in depth.
pub const MOST_SWAPS_PERCENT: usize = 103;

/// The place of the best of these gates and depths: the lowest on the objective, unless another
/// loses under 5% there and the lowest takes 50% more of the other cost. The first wins a tie.
pub fn balanced(costs: &[[u64; 2]], objective: Objective) -> usize {
    let key = |&place: &usize| {
        let [gates, depth] = costs[place];
        if objective == Objective::Gates { (gates, depth) } else { (depth, gates) }
    };
    let mut best = (0..costs.len()).min_by_key(key).expect("at least one");
    let lowest = key(&best).0;
    loop {
        let is_fair = |place: &usize| {
            let (main, other) = key(place);
            95 * main < 100 * lowest && 3 * other <= 2 * key(&best).1 && other < key(&best).1
        };
        match (0..costs.len()).filter(is_fair).min_by_key(key) {
            Some(fairer) => best = fairer,
            None => return best,
        }
    }
}
