//! A stabilizer state as Hadamards on some qubits of |0…0⟩, and then a monomial map.

use super::monomial::{BLOCK, Monomial, Pauli, powers_of_i};
use super::{CHUNK, Complex};
use crate::cpu::vectorized;
use crate::{Job, Result};

pub struct State {
    /// The mask of the qubits with a Hadamard.
    pub pivots: usize,
    /// It moves an entry only along bits below the pivots that decide so, and undoes itself but for
    /// its start. That start is also the lowest index at which the state is not 0.
    pub map: Monomial,
}

/// Brings to the front the rows that have a highest bit of their own in `part`, and counts them.
#[inline(always)]
fn eliminate(rows: &mut [Pauli], part: impl Fn(&Pauli) -> usize) -> usize {
    for done in 0..rows.len() {
        let best = (done..rows.len()).max_by_key(|&i| part(&rows[i])).expect("a row is left");
        rows.swap(done, best);
        let (pivot, Some(bit)) = (rows[done], part(&rows[done]).checked_ilog2()) else {
            return done;
        };
        for (i, row) in rows.iter_mut().enumerate() {
            // A branch here could not be predicted.
            *row = row.times([Pauli::default(), pivot][part(row) >> bit & usize::from(i != done)]);
        }
    }
    rows.len()
}

impl State {
    /// Its first entry that is not 0 is positive.
    pub fn of(stabilizers: Vec<Pauli>) -> Self {
        vectorized!(Self::found(stabilizers))
    }

    #[inline(always)]
    fn found(mut stabilizers: Vec<Pauli>) -> Self {
        let (m, rank) = (stabilizers.len(), eliminate(&mut stabilizers, |row| row.x));
        let (moving, diagonal) = stabilizers.split_at_mut(rank);
        let top = |bits: usize| 1 << bits.ilog2();
        let pivots: usize = moving.iter().map(|row| top(row.x)).sum();
        eliminate(diagonal, |row| row.z & !pivots);
        let origin = diagonal.iter().filter(|row| row.turns == 2).map(|row| row.z & !pivots).sum();

        let mut steps: Vec<_> = (0..m).map(|j| Pauli { x: 1 << j, ..Pauli::default() }).collect();
        for row in moving.iter() {
            let is_odd = |x: usize| (row.z & x).count_ones() % 2 == 1;
            let z = moving.iter().filter(|other| is_odd(other.x)).map(|other| top(other.x)).sum();
            let turns = row.turns + 2 * u32::from(is_odd(origin));
            steps[row.x.ilog2() as usize] = Pauli { x: row.x, z, turns };
        }
        Self { pivots, map: Monomial::new(Pauli { x: origin, ..Pauli::default() }, steps) }
    }

    /// Turns the whole state so that the entry at `index` times i^turns is positive.
    pub fn make_positive(&mut self, index: usize, turns: u32) {
        self.map.start.turns =
            (self.map.start.turns + 3 * (self.map.source(index).turns + turns)) % 4;
    }

    /// The size of an entry that is not 0, if the squares of all add up to `norm`.
    pub fn scale(&self, norm: usize) -> f64 {
        1.0 / ((1_usize << self.pivots.count_ones()) as f64 / norm as f64).sqrt()
    }

    pub fn write(&self, norm: usize, out: &mut [Complex<f64>], job: &Job) -> Result<()> {
        let values = [powers_of_i(self.scale(norm)), [[0.0; 2]; 4]];
        // Two entries are written at once. Each is a choice among the powers of i and four zeros.
        let pairs: [[Complex; 2]; 64] =
            std::array::from_fn(|at| [at % 8, at / 8].map(|choice| values.as_flattened()[choice]));
        let (others, offsets) = (!self.pivots, self.map.offsets.map(|offset| offset as u8));
        job.map(out.chunks_mut(CHUNK).enumerate(), |(number, chunk)| {
            self.map.fill(
                number * CHUNK,
                chunk,
                #[inline(always)]
                |block, index, mut choices| {
                    // An entry is 0 if its source has a bit that is no pivot. Offsets stay in a block.
                    let (is_far, low) = (index & others >= BLOCK, others as u8 % BLOCK as u8);
                    for (choice, offset) in choices.iter_mut().zip(offsets) {
                        *choice |= 4 * u8::from(is_far | ((index as u8 ^ offset) & low != 0));
                    }
                    let both: [u16; BLOCK / 2] = zerocopy::transmute!(choices);
                    let places = both.map(u16::from_le).map(|two| two | two >> 5);
                    for (slot, place) in block.as_chunks_mut().0.iter_mut().zip(&places) {
                        *slot = pairs[usize::from(place % 64)];
                    }
                },
            );
            Ok(())
        })?;
        Ok(())
    }
}
