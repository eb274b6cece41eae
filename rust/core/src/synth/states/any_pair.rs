//! The state search where every pair of qubits can interact, so that a word costs its weight less
//! 1.
//!
//! Light words are found as in information-set decoding. In an echelon form over a random order of
//! the qubits, each row is the identity on the pivots of the others, and so is lighter than a
//! random word. The products of two rows are looked at too.

use super::search::{Helpful, Stakes, TOGGLING, Terrain};
use super::words::{Entry, Pool, Word, reduce};
use crate::gf2::bits;
use crate::synth::coupling::steiner::set::Set;

pub struct AnyPair<const W: usize> {
    live: Vec<usize>,
    /// The qubits that should not retire, as an encoder's data will stand there.
    reserved: Set<W>,
    pivots: Vec<usize>,
    singles: Vec<Word<W>>,
    /// By pair of the qubits in play, the score of the words with each two letters other than I.
    scores: Vec<[[f32; 3]; 3]>,
    helpful: Vec<Helpful>,
}

impl<const W: usize> AnyPair<W> {
    pub fn new(qubits: usize, reserved: usize) -> Self {
        Self {
            live: (0..qubits).collect(),
            reserved: (0..reserved).fold(Set::EMPTY, |all, qubit| all | Set::of(qubit)),
            pivots: Vec::new(),
            singles: Vec::new(),
            scores: Vec::new(),
            helpful: Vec::new(),
        }
    }
}

impl<const W: usize> Terrain<W> for AnyPair<W> {
    type Note = ();

    #[inline(always)]
    fn appraise(&mut self, support: Set<W>, _: Option<()>) -> (usize, ()) {
        (support.len() as usize - 1, ())
    }

    #[inline(always)]
    fn look(&mut self, rows: &mut Vec<Word<W>>, pool: &mut Pool<W, ()>, draw: u64) {
        for place in 1..self.live.len() {
            let other = (bits::mix(draw ^ place as u64) >> 32) * (place as u64 + 1) >> 32;
            self.live.swap(place, other as usize);
        }
        reduce(rows, &self.live, &mut self.pivots);
        self.singles.clone_from(rows);
        for (pivots, rows) in self.pivots.windows(2).zip(rows.windows(2)) {
            self.singles.extend((pivots[0] == pivots[1]).then(|| rows[0].times(rows[1])));
        }
        for (index, &first) in self.singles.iter().enumerate() {
            pool.offer(first, (first.support().len() as usize - 1, ()));
            let mut highest = pool.highest_cost();
            for &second in &self.singles[..index] {
                let cost = first.times(second).support().len() as usize - 1;
                if cost <= highest {
                    pool.offer(first.times(second), (cost, ()));
                    highest = pool.highest_cost();
                }
            }
        }
    }

    fn retire(&mut self, qubit: usize) {
        self.live.retain(|&other| other != qubit);
    }

    #[inline(always)]
    fn each_pair(
        &mut self,
        entries: &[Entry<W, ()>],
        eligible: usize,
        values: &[f32],
        discount: f32,
        mut visit: impl FnMut([usize; 2], &Stakes, Helpful),
    ) {
        let in_play =
            entries[..eligible].iter().fold(Set::EMPTY, |all, entry| all | entry.word.support());
        let (mut qubits, mut places, mut size) = ([[0u8; 64]; W], [[0u8; 64]; W], 0);
        let (qubits, places) = (qubits.as_flattened_mut(), places.as_flattened_mut());
        for qubit in in_play {
            (qubits[size], places[qubit], size) = (qubit as u8, size as u8, size + 1);
        }
        let slot = |later: usize, earlier: usize| later * later.saturating_sub(1) / 2 + earlier;
        self.scores.clear();
        self.scores.resize(slot(size, 0), [[0.0; 3]; 3]);
        self.helpful.clear();
        self.helpful.resize(slot(size, 0), [0; 2]);
        let (mut totals, mut letters) = ([[[0.0; 3]; 64]; W], [[[0u8; 2]; 64]; W]);
        let (totals, letters) = (totals.as_flattened_mut(), letters.as_flattened_mut());
        for (index, (entry, &value)) in entries.iter().zip(values).enumerate() {
            let (support, is_cheapest) = (entry.word.support(), entry.cost == entries[0].cost);
            let unreserved = support & !self.reserved;
            let kept =
                if unreserved.len() == 1 { unreserved.first().map(|q| places[q]) } else { None };
            for (count, qubit) in (support & in_play).enumerate() {
                let (b, on_b) = (places[qubit], entry.word.letter(qubit));
                let (first, at_b) = (slot(b.into(), 0), usize::from(on_b - 1) % 3);
                totals[usize::from(b)][at_b] += value;
                for &[a, on_a] in &letters[..count] {
                    self.scores[first + usize::from(a)][usize::from(on_a - 1)][at_b] += value;
                }
                for &[a, on_a] in &letters[..if index < eligible { count } else { 0 }] {
                    let [on_a, on_b] = [on_a, on_b].map(|letter| usize::from(letter % 4));
                    let gates = (TOGGLING[0][on_a][on_b] * u16::from(kept != Some(a)))
                        | (TOGGLING[1][on_b][on_a] * u16::from(kept != Some(b)));
                    let helpful = &mut self.helpful[first + usize::from(a)];
                    *helpful = [helpful[0] | gates, helpful[1] | (gates * u16::from(is_cheapest))];
                }
                letters[count] = [b, on_b];
            }
        }
        let (leaving, joining) = (1.0 / discount - 1.0, discount - 1.0);
        for b in 0..size {
            for a in (0..b).filter(|&a| self.helpful[slot(b, a)][0] != 0) {
                let (both, mut stakes) = (&self.scores[slot(b, a)], [[[0.0; 4]; 4]; 2]);
                for i in 0..3 {
                    for j in 0..3 {
                        stakes[0][i + 1][j + 1] = leaving * both[i][j];
                        stakes[1][j + 1][i + 1] = leaving * both[i][j];
                    }
                    stakes[0][0][i + 1] =
                        joining * (totals[b][i] - both[0][i] - both[1][i] - both[2][i]);
                    stakes[1][0][i + 1] =
                        joining * (totals[a][i] - both[i][0] - both[i][1] - both[i][2]);
                }
                visit([qubits[a].into(), qubits[b].into()], &stakes, self.helpful[slot(b, a)]);
            }
        }
    }
}
