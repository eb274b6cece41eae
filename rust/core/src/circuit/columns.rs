//! A tableau packed by columns, on which a gate touches only its own qubits' words.

use super::gate::{Action, Gate};
use crate::clifford::{Axis, Tableau};
use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, Words, bits};
use crate::{Job, Result};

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
        let mut data = vec![0; (2 * qubits + 1) * words];
        for (q, column) in data.chunks_exact_mut(2 * words).enumerate() {
            bits::flip(column, q);
            bits::flip(&mut column[words..], qubits + q);
        }
        Self { qubits, words, data }
    }

    fn apply(&mut self, gates: &[Gate]) {
        vectorized!(match self.words {
            1 => self.run(gates, 1),
            2 => self.run(gates, 2),
            4 => self.run(gates, 4),
            8 => self.run(gates, 8),
            16 => self.run(gates, 16),
            32 => self.run(gates, 32),
            words => self.run(gates, words),
        });
    }

    #[inline(always)]
    fn run(&mut self, gates: &[Gate], words: usize) {
        let (columns, signs) = self.data.split_at_mut(2 * self.qubits * words);
        let signs = &mut signs[..words];
        let span = |qubit: usize| 2 * words * qubit..2 * words * (qubit + 1);
        for gate in gates {
            let action = gate.action();
            if let Action::Local(frame, flips) = action {
                let (x, z) = columns[span(gate.first())].split_at_mut(words);
                let masks = |two_bits: u8| [0, 1].map(|i| bits::mask(u64::from(two_bits >> i)));
                let [xx, xz] = masks(frame.apply(Axis::X).0);
                let [zx, zz] = masks(frame.apply(Axis::Z).0);
                let [flip_x, flip_z] = masks(flips);
                let flip_y = bits::mask(frame.is_reflection().into());
                for ((x, z), sign) in x.iter_mut().zip(z).zip(signs.iter_mut()) {
                    *sign ^= *x & flip_x ^ *z & flip_z ^ *x & *z & flip_y;
                    (*x, *z) = (*x & xx ^ *z & zx, *x & xz ^ *z & zz);
                }
                continue;
            }
            let [a, b] = columns
                .get_disjoint_mut([span(gate.first()), span(gate.second())])
                .expect("two different qubits");
            if action == Action::Swap {
                a.swap_with_slice(b);
                continue;
            }
            // CZ is CX with the target's x and z exchanged, and one more sign term.
            let is_cz = action == Action::Cz;
            let ((ax, az), (bx, bz)) = (a.split_at_mut(words), b.split_at_mut(words));
            let (flipped, probe) = if is_cz { (bz, bx) } else { (bx, bz) };
            let offset = bits::mask((!is_cz).into());
            let (az, flipped, probe) = (&mut az[..words], &mut flipped[..words], &probe[..words]);
            for i in 0..words {
                signs[i] ^= ax[i] & probe[i] & (az[i] ^ flipped[i] ^ offset);
                flipped[i] ^= ax[i];
                az[i] ^= probe[i];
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
