//! Undoes a stabilizer state by lightening its lightest words.
//!
//! A state is a group, and any word of it may serve: one of weight 1 shows that its qubit is no
//! longer entangled, so the qubit *retires*. The search keeps a pool of the cheapest words that it
//! has found, and scores the pool by the sum of x^cost, for some x below 1. Each step takes the
//! entangler that raises the score most, among those that make a cheapest word cheaper. That rule
//! makes the search end. A `Terrain` says what a word costs, and where cheap words are found.
//!
//! The generators need not commute. A retiring word then drops those that anticommute with it,
//! which is how a set of Paulis is made diagonal from the generators of its normalizer.

use super::group::Group;
use super::words::{Entry, Pool, Word};
use crate::clifford::Axis;
use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::synth::coupling::steiner::set::Set;
use crate::synth::matrix::block::ENTANGLERS;
use crate::synth::sketch::Sketch;
use crate::{Job, Result};

/// The settings of one run.
#[derive(Clone, Copy)]
pub struct Attempt {
    /// x, the factor by which a word counts less for each gate that it costs more.
    pub discount: f32,
    pub pool: usize,
    /// How often it looks for new words after each gate.
    pub looks: usize,
    /// Moves that raise the score are also allowed on words that cost this much more than the
    /// cheapest, and on at most `eligible` words in all.
    pub slack: usize,
    pub eligible: usize,
    /// For depth, the factor on a move's gain for each layer that its qubits are late. Else 1.
    pub haste: f64,
    /// Whether only CNOTs are used, which keep words all X or all Z.
    pub is_css: bool,
    /// Different values make different pseudo-random choices.
    pub variant: u64,
}

/// For one pair of qubits: by which of them, by the letter on that one and by the letter on the
/// other, what the score would gain if that one joined or left the supports of those words.
pub type Stakes = [[[f32; 4]; 4]; 2];

/// The entanglers on a pair that help some eligible word, and those that help a cheapest one. Each
/// has a bit, in the order of `ENTANGLERS`.
pub type Helpful = [u16; 2];

/// By the same three indices as `Stakes`, the entanglers that make the qubit join or leave.
pub static TOGGLING: [[[u16; 4]; 4]; 2] = {
    let (mut table, mut case) = ([[[0; 4]; 4]; 2], 0);
    while case < 32 * 9 {
        let (end, near, other, entangler) = (case % 2, case / 2 % 4, case / 8 % 4, case / 32);
        let axes = ENTANGLERS[entangler];
        if Axis(other as u8).anticommutes(axes[1 - end]) && (near == 0 || near as u8 == axes[end].0)
        {
            table[end][near][other] |= 1 << entangler;
        }
        case += 1;
    }
    table
};

/// Where the gates may go.
pub trait Terrain<const W: usize> {
    type Note: Copy;

    /// The cost of a word with this support. `before` is its note from before the last gate.
    fn appraise(&mut self, support: Set<W>, before: Option<Self::Note>) -> (usize, Self::Note);
    /// Offers the pool some words, from a new echelon form of the generators.
    fn look(&mut self, rows: &mut Vec<Word<W>>, pool: &mut Pool<W, Self::Note>, draw: u64);
    fn retire(&mut self, qubit: usize);
    /// Gives `visit` each pair on which a gate helps one of the first `eligible` entries.
    /// `values` holds what each entry adds to the score.
    fn each_pair(
        &mut self,
        entries: &[Entry<W, Self::Note>],
        eligible: usize,
        values: &[f32],
        discount: f32,
        visit: impl FnMut([usize; 2], &Stakes, Helpful),
    );
}

struct Search<const W: usize, T: Terrain<W>> {
    attempt: Attempt,
    terrain: T,
    rows: Vec<Word<W>>,
    pool: Pool<W, T::Note>,
    /// The powers of the discount, and of the haste.
    discounts: Vec<f32>,
    delays: Vec<f64>,
    values: Vec<f32>,
}

impl<const W: usize, T: Terrain<W>> Search<W, T> {
    /// Takes the qubit of a word that costs nothing out of every other word.
    #[inline(always)]
    fn retire(&mut self, word: Word<W>) {
        let qubit = word.support().first().expect("no word in the pool is the identity");
        let clashes =
            |other: &Word<W>| Axis(other.letter(qubit)).anticommutes(Axis(word.letter(qubit)));
        let dropped = self.rows.iter().copied().find(clashes).unwrap_or(Word::IDENTITY);
        for row in &mut self.rows {
            *row = if clashes(row) { row.times(dropped) } else { *row };
            row.times_letter(qubit, row.letter(qubit));
        }
        self.rows.retain(|row| *row != Word::IDENTITY);
        self.terrain.retire(qubit);
        self.pool.update(
            #[inline(always)]
            |entry| {
                if clashes(&entry.word) || entry.word == word {
                    return None;
                }
                entry.word.times_letter(qubit, entry.word.letter(qubit));
                (entry.cost, entry.note) = self.terrain.appraise(entry.word.support(), None);
                Some(true)
            },
        );
    }

    #[inline(always)]
    fn best_move(&mut self, slack: usize) -> ([usize; 2], [Axis; 2]) {
        const CNOTS: u16 = 1 << 1 | 1 << 3;
        let (entries, clocks) = (&self.pool.entries, &self.pool.clocks);
        let least = entries[0].cost;
        let value = |entry: &Entry<W, T::Note>| self.discounts.get(entry.cost - least).copied();
        self.values.clear();
        self.values.extend(entries.iter().map_while(value));
        let entries = &entries[..self.values.len()];
        let eligible = entries.partition_point(|entry| entry.cost <= least + slack);
        let allowed = if self.attempt.is_css { CNOTS } else { u16::MAX };
        let earliest = clocks
            .iter()
            .zip(0..)
            .filter(|(_, q)| entries[0].word.letter(*q) != 0)
            .map(|(c, _)| *c)
            .min();
        let (mut best, delays) = (((false, f64::MIN), [0; 2], 0), &self.delays);
        let eligible = eligible.min(self.attempt.eligible);
        self.terrain.each_pair(
            entries,
            eligible,
            &self.values,
            self.attempt.discount,
            #[inline(always)]
            |[a, b], stakes, helpful| {
                let lateness = earliest.map_or(0, |earliest| {
                    (delays.len() / 2 + usize::from(clocks[a].max(clocks[b])))
                        .saturating_sub(earliest.into())
                        .min(delays.len() - 1)
                });
                for entangler in bits::word_ones((helpful[0] & allowed).into()) {
                    let axes = ENTANGLERS[entangler].map(|axis| usize::from(axis.0 % 4));
                    let mut gain = 0.0;
                    for (end, stakes) in stakes.iter().enumerate() {
                        let (near, other) = (axes[end], axes[1 - end]);
                        for crossing in [other % 3 + 1, (other + 1) % 3 + 1] {
                            gain += stakes[0][crossing] + stakes[near][crossing];
                        }
                    }
                    // A loss counts the more the later it is, and a gain the less.
                    let factor =
                        delays[if gain > 0.0 { lateness } else { delays.len() - 1 - lateness }];
                    let merit = (gain > 0.0, f64::from(gain) * factor);
                    if merit > best.0 && (gain > 0.0 || helpful[1] >> entangler & 1 == 1) {
                        best = (merit, [a, b], entangler);
                    }
                }
            },
        );
        (best.1, ENTANGLERS[best.2])
    }

    #[inline(always)]
    fn run(&mut self, qubits: usize, job: &Job) -> Result<Sketch> {
        let (mut sketch, mut draw, mut unretired) =
            (Sketch::new(qubits), self.attempt.variant << 32, 0);
        let (mut looks, mut is_whole) = (4 * self.attempt.looks, false);
        loop {
            job.check()?;
            if !is_whole && self.rows.len() <= self.attempt.pool.ilog2() as usize {
                // The pool now holds the whole group, so there is nothing more to look for.
                let mut word = Word::IDENTITY;
                for step in 1..1usize << self.rows.len() {
                    word = word.times(self.rows[step.trailing_zeros() as usize]);
                    if word != Word::IDENTITY {
                        self.pool.offer(word, self.terrain.appraise(word.support(), None));
                    }
                }
                is_whole = true;
            }
            for _ in 0..if is_whole { 0 } else { looks } {
                draw += 1;
                self.terrain.look(&mut self.rows, &mut self.pool, bits::mix(draw));
            }
            self.pool.tidy();
            looks = self.attempt.looks;
            let Some(&cheapest) = self.pool.entries.first() else {
                if self.rows.is_empty() {
                    return Ok(sketch);
                }
                is_whole = false;
                continue;
            };
            if cheapest.cost == 0 {
                self.retire(cheapest.word);
                (unretired, looks) =
                    (0, usize::from(self.pool.entries.len() < self.attempt.pool / 2));
                continue;
            }
            // Moves on costlier words could undo the progress of others for ever.
            unretired += 1;
            let (pair, axes) =
                self.best_move(if unretired > 4 * qubits { 0 } else { self.attempt.slack });
            sketch.entangle(pair[0], pair[1], axes);
            self.rows.iter_mut().for_each(|row| _ = row.entangle(pair, axes));
            let is_timed = !self.pool.clocks.is_empty();
            if is_timed {
                let clock =
                    self.pool.clocks[pair[0]].max(self.pool.clocks[pair[1]]).saturating_add(1);
                (self.pool.clocks[pair[0]], self.pool.clocks[pair[1]]) = (clock, clock);
            }
            self.pool.update(
                #[inline(always)]
                |entry| {
                    let is_changed = entry.word.entangle(pair, axes);
                    if is_changed {
                        (entry.cost, entry.note) =
                            self.terrain.appraise(entry.word.support(), Some(entry.note));
                    }
                    Some(is_changed | is_timed)
                },
            );
        }
    }
}

/// Entanglers after which the qubits have retired, until no word of `generators` is left.
pub fn lighten<const W: usize>(
    generators: &Group,
    terrain: impl Terrain<W>,
    attempt: Attempt,
    job: &Job,
) -> Result<Sketch> {
    // Products of this many factors stay far from the ends of a float's range.
    const POWERS: usize = 32;
    let word = |index| {
        let (x, z) = generators.halves(index);
        Word { x: Set(bits::load(x)), z: Set(bits::load(z)) }
    };
    let (m, is_timed) = (generators.qubits, attempt.haste < 1.0);
    let discounts = std::iter::successors(Some(1.0), |power| Some(power * attempt.discount));
    let delays = std::iter::successors(Some(1.0), |power| Some(power * attempt.haste));
    let mut search = Search {
        attempt,
        terrain,
        rows: (0..generators.rank()).map(word).collect(),
        pool: Pool::new(attempt.pool, if is_timed { m } else { 0 }, attempt.variant),
        discounts: discounts.take(POWERS).collect(),
        delays: delays.take(if is_timed { 4 * POWERS } else { 1 }).collect(),
        values: Vec::new(),
    };
    vectorized!(search.run(m, job))
}
