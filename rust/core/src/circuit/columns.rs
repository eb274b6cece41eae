//! A tableau packed by columns, on which a gate touches only its own qubits' words.

use std::array::from_fn;

use super::gate::{Action, CX, CZ, Gate, SWAP};
use crate::clifford::{Axis, Frame, Tableau};
use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, Words, bits};
use crate::{Job, Result};

/// By kind of gate but for the swap: its four matrix entries on its first qubit, whether it negates
/// X and Z, and Y beyond that, and whether it is CX or CZ.
static MASKS: [[u64; 9]; SWAP as usize] = {
    let (mut table, mut case) = ([[0; 9]; SWAP as usize], 0);
    while case < 9 * table.len() {
        let (kind, place) = ((case / 9) as u8, case % 9);
        let local = if kind < CX { kind } else { 0 };
        let frame = Frame(local / 4);
        let entries = frame.apply(Axis::X).0 | frame.apply(Axis::Z).0 << 2;
        let flags = entries | (local % 4) << 4 | (frame.is_reflection() as u8) << 6;
        let flags = flags as u64 | ((kind == CX) as u64) << 7 | ((kind == CZ) as u64) << 8;
        table[kind as usize][place] = bits::mask(flags >> place);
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
            1 => self.run_on_words(gates),
            2 => self.run::<2>(gates, 1),
            4 => self.run::<4>(gates, 1),
            8 => self.run::<4>(gates, 2),
            words => self.run::<4>(gates, words / 4),
        });
    }

    /// For columns of one word, on which a wrong guess at a branch costs more than a whole gate.
    #[inline(always)]
    fn run_on_words(&mut self, gates: &[Gate]) {
        let (data, signs) = self.data.split_at_mut(2 * self.qubits);
        let (mut columns, mut sign) = ([[0; 2]; 32], signs[0]);
        columns.as_flattened_mut()[..data.len()].copy_from_slice(data);
        for gate in gates {
            let (a, b) = (gate.first() % 32, gate.second() % 32);
            let Some(&[xx, xz, zx, zz, flip_x, flip_z, flip_y, cx, cz]) =
                MASKS.get(usize::from(gate.kind()))
            else {
                columns.swap(a, b);
                continue;
            };
            let ([x, z], [other_x, other_z]) = (columns[a], columns[b]);
            let probe = other_z & cx ^ other_x & cz;
            sign ^= x & (flip_x ^ z & flip_y ^ probe & !(z ^ other_x ^ other_z ^ cx)) ^ z & flip_z;
            // A one-qubit gate may have b = a, so that column comes last.
            columns[b] = [other_x ^ x & cx, other_z ^ x & cz];
            columns[a] = [x & xx ^ z & zx, x & xz ^ z & zz ^ probe];
        }
        data.copy_from_slice(&columns.as_flattened()[..data.len()]);
        signs[0] = sign;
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
                    let [xx, xz, zx, zz, flip_x, flip_z, flip_y, ..] =
                        MASKS[usize::from(gate.kind())];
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
        let (m, all) = (self.qubits, &self.data[2 * self.qubits * self.words..]);
        let mut signs = bits::window(all, 0, m);
        signs.extend_from_slice(&bits::window(all, m, m));
        signs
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
