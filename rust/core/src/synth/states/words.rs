//! The Paulis of a group, here called words, and a pool of the cheapest that are known.

use crate::clifford::Axis;
use crate::gf2::bits;
use crate::synth::coupling::steiner::set::Set;

/// A Pauli without its sign, on up to 64 W qubits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Word<const W: usize> {
    pub x: Set<W>,
    pub z: Set<W>,
}

impl<const W: usize> Word<W> {
    pub const IDENTITY: Self = Self { x: Set::EMPTY, z: Set::EMPTY };

    #[inline(always)]
    pub fn support(self) -> Set<W> {
        self.x | self.z
    }

    /// 0 for I, and otherwise the code of an `Axis`.
    #[inline(always)]
    pub fn letter(&self, qubit: usize) -> u8 {
        let bit = |set: &Set<W>| (set.0[qubit / 64 % W] >> (qubit % 64) & 1) as u8;
        bit(&self.x) | bit(&self.z) << 1
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self { x: self.x ^ other.x, z: self.z ^ other.z }
    }

    #[inline(always)]
    pub fn times_letter(&mut self, qubit: usize, letter: u8) {
        self.x.0[qubit / 64 % W] ^= u64::from(letter & 1) << (qubit % 64);
        self.z.0[qubit / 64 % W] ^= u64::from(letter >> 1) << (qubit % 64);
    }

    /// Returns whether the entangler changed it.
    #[inline(always)]
    pub fn entangle(&mut self, [a, b]: [usize; 2], [p, q]: [Axis; 2]) -> bool {
        let (at_a, at_b) =
            (Axis(self.letter(a)).anticommutes(p), Axis(self.letter(b)).anticommutes(q));
        self.times_letter(a, p.0 * u8::from(at_b));
        self.times_letter(b, q.0 * u8::from(at_a));
        at_a | at_b
    }

    #[inline(always)]
    fn hash(self, salt: u64) -> u64 {
        (0..W).fold(salt, |hash, i| bits::mix(bits::mix(hash ^ self.x.0[i]) ^ self.z.0[i]))
    }
}

/// Brings generators to reduced echelon form, taking the qubits in this order, and drops those that
/// are then the identity. It returns the qubit of each one's pivot.
#[inline(always)]
pub fn reduce<const W: usize>(rows: &mut Vec<Word<W>>, order: &[usize], pivots: &mut Vec<usize>) {
    pivots.clear();
    for &qubit in order {
        for plane in [1, 2] {
            let top = pivots.len();
            let Some(found) = rows[top..].iter().position(|row| row.letter(qubit) & plane != 0)
            else {
                continue;
            };
            rows.swap(top, top + found);
            let pivot = rows[top];
            for row in rows.iter_mut() {
                let source = if plane == 1 { &row.x } else { &row.z };
                let mask = Set([bits::mask(source.0[qubit / 64 % W] >> (qubit % 64)); W]);
                *row = row.times(Word { x: pivot.x & mask, z: pivot.z & mask });
            }
            rows[top] = pivot;
            pivots.push(qubit);
        }
    }
    rows.truncate(pivots.len());
}

#[derive(Clone, Copy)]
pub struct Entry<const W: usize, Note> {
    pub word: Word<W>,
    /// The gates that would gather it onto one qubit.
    pub cost: usize,
    /// What the terrain remembers of it.
    pub note: Note,
    /// Orders the pool: by cost, then by the latest clock of its qubits, then at random.
    key: u64,
}

pub struct Pool<const W: usize, Note> {
    /// Cheapest first, after `tidy`.
    pub entries: Vec<Entry<W, Note>>,
    /// For each qubit, the layers of its gates so far. It is empty unless depth counts.
    pub clocks: Vec<u16>,
    capacity: usize,
    /// The key of the worst entry, if the pool is full.
    bar: u64,
    salt: u64,
}

impl<const W: usize, Note: Copy> Pool<W, Note> {
    pub fn new(capacity: usize, clocks: usize, salt: u64) -> Self {
        let entries = Vec::with_capacity(2 * capacity);
        Self { entries, clocks: vec![0; clocks], capacity, bar: u64::MAX, salt }
    }

    /// The highest cost that may still get in.
    #[inline(always)]
    pub fn highest_cost(&self) -> usize {
        (self.bar >> 52) as usize
    }

    #[inline(always)]
    fn key(&self, word: Word<W>, cost: usize) -> u64 {
        let is_timed = !self.clocks.is_empty();
        let clock = if is_timed { word.support().map(|q| self.clocks[q]).max() } else { None };
        (cost as u64) << 52 | u64::from(clock.unwrap_or(0)) << 36 | word.hash(self.salt) >> 28
    }

    #[inline(always)]
    pub fn offer(&mut self, word: Word<W>, (cost, note): (usize, Note)) {
        let key = self.key(word, cost);
        if key < self.bar {
            self.entries.push(Entry { word, cost, note, key });
            if self.entries.len() >= 2 * self.capacity {
                self.tidy();
            }
        }
    }

    /// Drops repeats and the worst.
    #[inline(never)]
    pub fn tidy(&mut self) {
        self.entries.sort_by_key(|entry| entry.key);
        self.entries.dedup_by_key(|entry| entry.key);
        self.entries.truncate(self.capacity);
        self.bar = self.entries.get(self.capacity - 1).map_or(u64::MAX, |worst| worst.key);
    }

    /// Lets `change` alter each entry. It says whether it did, or with `None` drops the entry.
    #[inline(always)]
    pub fn update(&mut self, mut change: impl FnMut(&mut Entry<W, Note>) -> Option<bool>) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain_mut(
            #[inline(always)]
            |entry| {
                let outcome = change(entry);
                if outcome == Some(true) {
                    entry.key = self.key(entry.word, entry.cost);
                }
                outcome.is_some()
            },
        );
        self.entries = entries;
        self.tidy();
    }
}
