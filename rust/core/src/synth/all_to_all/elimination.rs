//! Clears several rows of a large matrix at once, in O(m² / log m) gates.
//!
//! On a window of k rows, a column is a plane in a space of 2k bits, spanned by its *probes*: for
//! each axis, which of the window's images anticommute with it. Where two columns share a probe,
//! one gate removes it from one of them. So two gates clear k blocks, where clearing them one at a
//! time takes 1.125 gates each. Probes coincide often enough while there are about 4^k / 4 columns.
//! The columns left without a match go through ever smaller windows, down to a single row, where
//! there always is one. It is the symplectic kin of CNOT synthesis by sections, in `cnot.rs`.

use crate::clifford::Axis;
use crate::cpu::vectorized;
use crate::synth::matrix::grid::{Move, Side};
use crate::synth::matrix::planes::Planes;
use crate::{Job, Result};

/// The rows in a window, by the columns that its first row meets. These were found by trial.
fn window_rows(columns: usize) -> usize {
    1 + [4, 14, 60, 300, 1300].iter().filter(|&&least| columns >= least).count()
}

/// By axis, in the order of `Axis::ALL`, with two bits for each row of the window.
type Probes = [u16; 3];

struct Eliminator<'a> {
    planes: &'a mut Planes,
    moves: &'a mut Vec<Move>,
    probes: Vec<Probes>,
    /// For each probe, the last column to be parked with it.
    holders: Vec<u16>,
    parked: Vec<bool>,
    /// The words of a strip before this one hold finished rows only.
    first_word: usize,
}

impl Eliminator<'_> {
    #[inline(always)]
    fn read_probes(&mut self, columns: &[usize], window: &[usize]) {
        for &column in columns {
            let (strip, mut x, mut z) = (self.planes.strip(column), 0, 0);
            for &row in window.iter().rev() {
                let bits = strip[row / 64].0.map(|plane| (plane >> (row % 64) & 1) as u16);
                (x, z) = (x << 2 | bits[0] | bits[1] << 1, z << 2 | bits[2] | bits[3] << 1);
            }
            self.probes[column] = [z, x, x ^ z];
        }
    }

    /// A parked column that has this probe, and the axis under which it does.
    #[inline(always)]
    fn holder(&self, probe: u16, mask: u16) -> Option<(usize, usize)> {
        let column = usize::from(self.holders[usize::from(probe)]);
        let axis = self.probes[column].iter().position(|stored| stored & mask == probe)?;
        (probe != 0 && self.parked[column]).then_some((column, axis))
    }

    #[inline(always)]
    fn entangle(&mut self, [(a, p), (b, q)]: [(usize, usize); 2]) {
        let axes = [Axis::ALL[p], Axis::ALL[q]];
        self.planes.entangle([a, b], axes, self.first_word);
        self.moves.push(Move::new(Side::After, [a as u16, b as u16], axes));
        let (from_a, from_b) = (self.probes[a][p], self.probes[b][q]);
        for shift in 1..3 {
            self.probes[a][(p + shift) % 3] ^= from_b;
            self.probes[b][(q + shift) % 3] ^= from_a;
        }
    }

    /// Removes shared probes on the bits of `mask` until there are none.
    #[inline(always)]
    fn pass(&mut self, columns: &[usize], mask: u16, stack: &mut Vec<usize>) {
        stack.extend(columns.iter().rev());
        while let Some(b) = stack.pop() {
            let probes = self.probes[b].map(|probe| probe & mask);
            let Some(((a, p), q)) = (0..3).find_map(|q| Some((self.holder(probes[q], mask)?, q)))
            else {
                self.parked[b] = true;
                probes.iter().for_each(|&probe| self.holders[usize::from(probe)] = b as u16);
                continue;
            };
            self.parked[a] = false;
            // The loser keeps one of its other probes: best none, then one that has a match.
            let mut best = (u8::MAX, [(a, p), (b, q)]);
            for (keeper, (loser, shared)) in [((a, p), (b, q)), ((b, q), (a, p))] {
                for kept in [(shared + 1) % 3, (shared + 2) % 3] {
                    let left = self.probes[loser][kept] & mask;
                    let rank = u8::from(left != 0)
                        + u8::from(left != 0 && self.holder(left, mask).is_none());
                    if rank < best.0 {
                        best = (rank, [keeper, (loser, kept)]);
                    }
                }
            }
            self.entangle(best.1);
            stack.extend([best.1[0].0, best.1[1].0]);
        }
        columns.iter().for_each(|&column| self.parked[column] = false);
    }
}

/// Finishes the rows in order until `leave` are left, and appends its gates to `moves`.
pub fn eliminate(
    planes: &mut Planes,
    leave: usize,
    moves: &mut Vec<Move>,
    job: &Job,
) -> Result<()> {
    let m = planes.strips;
    let (mut open, mut is_waiting) = (Vec::new(), vec![true; m]);
    for strip in 0..m {
        match planes.weight(strip) {
            4 => is_waiting[planes.first_item(strip)] = false,
            _ => open.push(strip),
        }
    }
    let rows: Vec<usize> = (0..m).filter(|&row| is_waiting[row]).collect();
    let (probes, holders, parked) = (vec![[0; 3]; m], vec![0; 1 << 12], vec![false; m]);
    let mut state = Eliminator { planes, moves, probes, holders, parked, first_word: 0 };
    let (mut waiting, mut stack) = (&rows[..], Vec::new());
    while waiting.len() > leave {
        job.check()?;
        state.moves.try_reserve(8 * m)?;
        vectorized!({
            state.first_word = waiting[0] / 64;
            let met = open.iter().filter(|&&strip| state.planes.block(waiting[0], strip).0 != 0);
            let window = waiting.split_off(..window_rows(met.count()).min(waiting.len() - leave));
            let window = window.expect("no more rows than are waiting");
            state.read_probes(&open, window);
            let mut columns = open.clone();
            for left in (1..=window.len()).rev() {
                for depth in (1..=left).rev() {
                    columns.retain(|&column| state.probes[column] != [0; 3]);
                    state.pass(&columns, (1 << 2 * depth) - 1, &mut stack);
                }
                let landing = columns.iter().find(|&&column| state.probes[column][0] & 3 != 0);
                let landing = *landing.expect("a row ends on a block of rank 2");
                open.retain(|&strip| strip != landing);
                for &column in &columns {
                    state.probes[column] = state.probes[column].map(|probe| probe >> 2);
                }
            }
        });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_unsigned;
    use crate::synth::matrix::grid::unwind;

    #[test]
    fn gives_the_clifford_in_fewer_gates_than_row_by_row() {
        for m in [1, 2, 5, 64, 65, 260] {
            let tableau = random_unsigned(m, 1);
            let (mut planes, mut moves) = (Planes::of(&tableau), Vec::new());
            eliminate(&mut planes, 0, &mut moves, &Job::default()).unwrap();
            assert!(unwind(&moves, &planes.finished_sketch()).tableau() == tableau);
            assert!(m < 64 || 5 * moves.len() < 2 * m * m);
        }
    }
}
