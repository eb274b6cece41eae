//! Physical Cliffords that act alike on the code space, chosen to be light.
//!
//! A Pauli t controlled by a stabilizer s does nothing on the code space, and maps the stabilizer
//! group onto itself. Put before a Clifford, it adds t's image to the rows that anticommute with
//! s, and s's image to those that anticommute with t.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Code;
use crate::clifford::Tableau;
use crate::cpu::vectorized;
use crate::gf2::bits;

/// A Pauli must fit in one word.
pub const MAX_QUBITS: usize = 32;

#[derive(Clone, Copy)]
struct Rows {
    qubits: usize,
    rows: [u64; 2 * MAX_QUBITS],
}

impl Rows {
    /// Bit i says whether the Pauli anticommutes with the one whose image is row i.
    #[inline(always)]
    fn crossings(&self, pauli: u64) -> u64 {
        (pauli >> self.qubits | pauli << self.qubits) & u64::MAX >> (64 - 2 * self.qubits)
    }

    #[inline(always)]
    fn image(&self, pauli: u64) -> u64 {
        let rows = self.rows[..2 * self.qubits].iter().enumerate();
        rows.fold(0, |image, (i, row)| image ^ row & bits::mask(pauli >> i))
    }

    /// With `target` equal to `control`, this is the square root of the stabilizer instead.
    #[inline(always)]
    fn controlled(mut self, control: u64, target: u64) -> Self {
        let (on_control, on_target) = (self.image(target), self.image(control));
        let by_control = self.crossings(control);
        let by_target = if control == target { 0 } else { self.crossings(target) };
        for (i, row) in self.rows[..2 * self.qubits].iter_mut().enumerate() {
            *row ^= on_control & bits::mask(by_control >> i);
            *row ^= on_target & bits::mask(by_target >> i);
        }
        self
    }

    /// The weight of all blocks, as the search counts it.
    #[inline(always)]
    fn weight(&self) -> u32 {
        let (n, low) = (self.qubits, (1 << self.qubits) - 1);
        let pairs = self.rows[..n].iter().zip(&self.rows[n..2 * n]);
        pairs.fold(0, |weight, (x, z)| {
            let non_zero = (x | z | (x | z) >> n) & low;
            weight + 3 * non_zero.count_ones() + ((x & z >> n ^ x >> n & z) & low).count_ones()
        })
    }
}

impl Code {
    /// Some light matrices that act as `physical` does, from fixed random walks.
    pub(super) fn light_equivalents(&self, physical: &Tableau) -> Vec<Tableau> {
        let (n, encoding) = (self.physical_qubits(), self.encoding.packed_rows());
        let stabilizers = &encoding[n + self.logical..];
        if stabilizers.is_empty() {
            return vec![physical.clone()];
        }
        // Found by trial. Small codes repay more walks, longer ones and higher climbs.
        let (walks, patience, climb) = if n <= 8 { (16, 32, 4) } else { (8, 16, 2) };
        let steps = patience * n * stabilizers.len();
        let mut start = Rows { qubits: n, rows: [0; 2 * MAX_QUBITS] };
        start.rows[..2 * n].copy_from_slice(&physical.packed_rows());
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut below = |bound: usize| (u64::from(rng.next_u32()) * bound as u64 >> 32) as usize;
        let mut found: Vec<Rows> = Vec::new();
        vectorized!(for _ in 0..walks {
            let (mut current, mut weight) = (start, start.weight());
            for step in 0..steps {
                let mut control = stabilizers[below(stabilizers.len())];
                while below(2) == 0 {
                    control ^= stabilizers[below(stabilizers.len())];
                }
                let mut target = 0;
                for _ in 0..=below(2) {
                    target ^= match below(3) {
                        0 => encoding[below(2 * n)],
                        _ => [1, 1 << n, 1 | 1 << n][below(3)] << below(n),
                    };
                }
                if (start.crossings(control) & target).count_ones().is_multiple_of(2) {
                    let moved = current.controlled(control, target);
                    // Early on it may climb a little, to leave the nearest minimum.
                    let slack = (climb * (steps - step - 1) / steps) as u32;
                    let moved_weight = moved.weight();
                    if moved_weight <= weight + slack {
                        (current, weight) = (moved, moved_weight);
                    }
                }
            }
            if found.iter().all(|other| other.rows != current.rows) {
                found.push(current);
            }
        });
        found.iter().map(|light| Tableau::from_packed_rows(&light.rows[..2 * n])).collect()
    }
}
