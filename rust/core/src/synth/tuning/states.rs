//! The thresholds for states. Trials were on random states and on the codes in `benches/`.

use crate::synth::options::Objective;
use crate::synth::states::decouple::Tactic;
use crate::synth::states::search::Attempt;

/// Above this size the Hankel layer of a random basis was shorter than the search in every sample.
pub const HANKEL_UNBEATEN_QUBITS: usize = 160;

/// A graph with this many edges, half of a random one's, has no sparse form to be found.
pub fn dense_graph_edges(qubits: usize) -> usize {
    qubits * qubits / 8
}

/// A state that takes at most this many gates has structure. A random one takes a third more.
pub fn structured_gates(qubits: usize) -> usize {
    qubits * qubits / 18 + qubits / 3
}

/// The usual run of the search, and how many are made. Up to 64 qubits they take together at most
/// twice the time of "auto" for a Clifford, and on 256 about a second.
pub fn usual_attempt(qubits: usize, objective: Objective, has_map: bool) -> (Attempt, usize) {
    let (discount, pool, looks, count) = match qubits {
        ..=5 => (0.2, 32, 1, 1),
        _ if has_map => (0.3, 24, 1, (256 / qubits).clamp(1, 4)),
        6..=9 => (0.2, 32, 1, 2),
        10..=32 => (0.2, 32, 1, 3),
        33..=48 => (0.3, 64, 2, 3),
        49..=64 => (0.35, 100, 3, 3),
        _ => (0.35, 100, (500 / qubits).min(3), 192 / qubits.min(192)),
    };
    let (slack, haste, pool) = match objective {
        Objective::Gates => (0, 1.0, pool),
        Objective::Depth => (2, 0.2, pool.max(48)),
    };
    // Heavy words have many pairs, so on many qubits fewer of them may be lightened.
    let eligible = if qubits <= 128 { pool } else { 16 };
    (Attempt { discount, pool, looks, slack, eligible, haste, is_css: false, variant: 0 }, count)
}

/// Further runs for a state with structure, for which the usual ones took this many gates.
///
/// No setting was best on all codes, so they take turns. There are as many as take about a second.
pub fn structured_attempts(
    usual: Attempt,
    qubits: usize,
    gates: usize,
    beam: usize,
) -> impl Iterator<Item = Attempt> {
    let count = (150_000_000 / (gates.max(1) * qubits * qubits))
        .clamp(1, if usual.haste < 1.0 { 36 } else { 18 })
        .min(4 * qubits.saturating_sub(3))
        * beam;
    (0..count).map(move |turn| Attempt {
        discount: [0.3, 0.5, 0.7][turn % 3],
        pool: 150,
        looks: 1,
        slack: if usual.haste < 1.0 { [2, 8][turn % 2] } else { 1 },
        eligible: usual.eligible.max(if qubits <= 160 { 150 } else { 0 }),
        haste: if usual.haste < 1.0 { [0.37, 0.7, 0.1][turn / 3 % 3] } else { 1.0 },
        variant: (1 << 20) + turn as u64,
        ..usual
    })
}

/// The tactics for gathering rows one by one: many on small codes, where each is quick.
pub fn tactics(qubits: usize, rows: usize) -> impl Iterator<Item = Tactic> {
    let tries = (4096 / (qubits * rows.max(1))).clamp(1, 64);
    let lookahead = if qubits * rows <= 1 << 15 { 32 } else { 6 };
    (0..tries).map(move |variant| Tactic { lookahead, candidates: 64, variant })
}
