//! A tableau packed by columns, on which a gate touches only its own qubits' words.

use std::array::from_fn;

use super::gate::{Action, CX, Gate};
use crate::clifford::{Axis, Frame, Tableau};
use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, Words, bits};
use crate::{Job, Result};

/// By kind of one-qubit gate: its four matrix entries, and whether it negates X and Z, and Y beyond
/// that.
static MASKS: [[u64; 7]; CX as usize] = {
    let (mut table, mut case) = ([[0; 7]; CX as usize], 0);
    while case < 7 * table.len() {
        let (kind, place) = (case / 7, case % 7);
        let frame = Frame(kind as u8 / 4);
        let entries = frame.apply(Axis::X).0 | frame.apply(Axis::Z).0 << 2;
        let flags = entries | (kind as u8 % 4) << 4 | (frame.is_reflection() as u8) << 6;
        table[kind][place] = bits::mask((flags >> place) as u64);
        case += 1;
    }
    table
};

/// For each qubit the x bits of all rows, then their z bits; after the last qubit, the signs.
pub struct Columns {
    qubits: usize,
    words: usize,
    data: Vec<u64>,
}

impl Columns {
    /// What these gates do.
    pub fn of(qubits: usize, gates: &[Gate], job: &Job) -> Result<Self> {
        let mut columns = Self::identity(qubits);
        for run in gates.chunks(1 << 16) {
            job.check()?;
            columns.apply(run);
        }
        Ok(columns)
    }

    fn identity(qubits: usize) -> Self {
        let words = bits::words_for(2 * qubits);
        let words = if words > 2 { words.next_multiple_of(4) } else { words };
        let mut data = vec![0; (2 * qubits + 1) * words];
        for (q, column) in data.chunks_exact_mut(2 * words).enumerate() {
            bits::flip(column, q);
            bits::flip(&mut column[words..], qubits + q);
        }
        Self { qubits, words, data }
    }

    fn apply(&mut self, gates: &[Gate]) {
        vectorized!(match self.words {
            1 => self.run::<1>(gates, 1),
            2 => self.run::<2>(gates, 1),
            4 => self.run::<4>(gates, 1),
            8 => self.run::<4>(gates, 2),
            words => self.run::<4>(gates, words / 4),
        });
    }

    /// A column is `len` runs of `W` words.
    #[inline(always)]
    fn run<const W: usize>(&mut self, gates: &[Gate], len: usize) {
        let (columns, signs) = self.data.as_chunks_mut::<W>().0.split_at_mut(2 * self.qubits * len);
        let signs = &mut signs[..len];
        for gate in gates {
            let (a, b) = (2 * len * gate.first(), 2 * len * gate.second());
            match gate.action() {
                Action::Local(..) => {
                    let (xs, zs) = columns[a..][..2 * len].split_at_mut(len);
                    let [xx, xz, zx, zz, flip_x, flip_z, flip_y] = MASKS[usize::from(gate.kind())];
                    for run in 0..len {
                        let (x, z, sign) = (xs[run], zs[run], signs[run]);
                        signs[run] = from_fn(|i| {
                            sign[i] ^ x[i] & flip_x ^ z[i] & flip_z ^ x[i] & z[i] & flip_y
                        });
                        xs[run] = from_fn(|i| x[i] & xx ^ z[i] & zx);
                        zs[run] = from_fn(|i| x[i] & xz ^ z[i] & zz);
                    }
                }
                Action::Swap => (0..2 * len).for_each(|run| columns.swap(a + run, b + run)),
                action => {
                    // CZ is CX with the target's x and z exchanged, and one more sign term.
                    let shift = len * usize::from(action == Action::Cz);
                    let offset = bits::mask((action != Action::Cz).into());
                    for run in 0..len {
                        let (x, z, sign) = (columns[a + run], columns[a + len + run], signs[run]);
                        let (flipped, probe) =
                            (columns[b + shift + run], columns[b + len - shift + run]);
                        signs[run] =
                            from_fn(|i| sign[i] ^ x[i] & probe[i] & (z[i] ^ flipped[i] ^ offset));
                        columns[b + shift + run] = from_fn(|i| flipped[i] ^ x[i]);
                        columns[a + len + run] = from_fn(|i| z[i] ^ probe[i]);
                    }
                }
            }
        }
    }

    /// The signs, laid out as those of a `Tableau`.
    pub fn signs(&self) -> Words {
        let signs = &self.data[2 * self.qubits * self.words..];
        [0, self.qubits].iter().flat_map(|&at| bits::window(signs, at, self.qubits)).collect()
    }

    pub fn to_tableau(&self) -> Tableau {
        let m = self.qubits;
        let blocks = [(0, 0), (0, 1), (m, 0), (m, 1)].map(|(top, half)| {
            let transposed = BitMatrix::from_rows(m, m, |q, row| {
                let column = &self.data[(2 * q + half) * self.words..][..self.words];
                row.copy_from_slice(&bits::window(column, top, m));
            });
            transposed.transpose()
        });
        let mut tableau = Tableau::from_quadrants(blocks.each_ref());
        tableau.flip_signs(&self.signs());
        tableau
    }
}
