//! Circuits for any Clifford, where every pair of qubits can interact.
//!
//! Each method here applies gates to the matrix until only a permutation and one-qubit gates are
//! left, and the circuit is those gates undone. The table of optimal circuits serves up to three
//! qubits. The gate search finds few gates and is slow, and elimination is quick and takes more, so
//! each can hand the rest of a matrix to the other.

pub mod depth_search;
mod elimination;
mod gate_moves;
pub mod gate_search;
pub mod optimal;

use self::gate_search::{Effort, Outcome};
use self::optimal::Rules;
use super::matrix::grid::{Move, unwind};
use super::matrix::planes::Planes;
use super::sketch::Sketch;
use super::sketch::swaps::settle_swaps;
use super::tuning::dense_effort;
use crate::clifford::Tableau;
use crate::{Job, Result};

#[derive(Clone, Copy)]
pub struct AllToAll<'a> {
    pub free_swaps: bool,
    pub job: &'a Job,
}

impl AllToAll<'_> {
    /// A circuit for whichever of these small matrices the search finishes best.
    pub fn search_any(self, tableaux: &[Tableau], beam: usize) -> Result<Sketch> {
        self.search(tableaux, dense_effort(tableaux[0].qubits(), beam), 0)
    }

    /// If the search stops short, elimination goes on until `leave` rows are left for another.
    pub fn search(self, tableaux: &[Tableau], effort: Effort, leave: usize) -> Result<Sketch> {
        if let [tableau] = tableaux
            && tableau.qubits() <= optimal::MAX_QUBITS
        {
            let rules = if self.free_swaps { Rules::FreeSwaps } else { Rules::PaidSwaps };
            return Ok(settle_swaps(optimal::sketch(tableau, rules), self.free_swaps));
        }
        match gate_search::run(tableaux, effort, self.free_swaps, self.job)? {
            Outcome::Finished(sketch) => Ok(sketch),
            Outcome::Stopped(moves, planes) => self.eliminate(planes, moves, leave, effort.beam),
        }
    }

    /// Goes on from `moves`, and leaves `leave` rows to a search with this beam.
    pub fn eliminate(
        self,
        mut planes: Planes,
        mut moves: Vec<Move>,
        leave: usize,
        beam: usize,
    ) -> Result<Sketch> {
        elimination::eliminate(&mut planes, leave, &mut moves, self.job)?;
        let m = planes.strips;
        let (mut rest, mut destinations, mut owners) =
            (Sketch::new(m), vec![u16::MAX; m], vec![None; m]);
        for strip in (0..m).filter(|&strip| planes.weight(strip) == 4) {
            let item = planes.first_item(strip);
            rest.local(item, planes.block(item, strip).frame());
            (destinations[item], owners[strip]) = (strip as u16, Some(item));
        }
        // Each open row is given the open column that closes its cycle of the permutation.
        let rows: Vec<usize> = (0..m).filter(|&row| destinations[row] == u16::MAX).collect();
        let home = |&row: &usize| std::iter::successors(Some(row), |&at| owners[at]).last();
        let columns: Vec<usize> = rows.iter().filter_map(home).collect();
        if !rows.is_empty() {
            let inner = self.search_any(&[planes.restricted(&rows, &columns)], beam)?;
            rest.append(&inner.placed(m, &rows));
        }
        rows.iter().zip(columns).for_each(|(&row, column)| destinations[row] = column as u16);
        rest.permute(&destinations);
        Ok(settle_swaps(unwind(&moves, &rest), self.free_swaps))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_unsigned;

    #[test]
    fn a_search_that_runs_out_of_work_still_gives_the_clifford() {
        let (tableau, job) = (random_unsigned(12, 0), Job::default());
        for (budget, leave, free_swaps) in [(0, 0, true), (20_000, 5, true), (20_000, 5, false)] {
            let effort = Effort { budget, ..dense_effort(12, 2) };
            let sketch = AllToAll { free_swaps, job: &job }.search(
                std::slice::from_ref(&tableau),
                effort,
                leave,
            );
            assert_eq!(sketch.unwrap().tableau(), tableau);
        }
    }
}
