//! Few gates for any Clifford: chooses between the search and bulk elimination, by weight.

use super::all_to_all::elimination;
use super::all_to_all::gate_search::{self, Effort, Outcome};
use super::all_to_all::optimal::{self, Rules};
use super::beam::score::Curve;
use super::matrix::grid::{Move, unwind};
use super::matrix::planes::Planes;
use super::sketch::Sketch;
use super::sketch::swaps::settle_swaps;
use crate::clifford::Tableau;
use crate::{Job, Result};

/// Whether the matrix is as heavy as a random one, whose blocks weigh 51/16 in the mean.
///
/// An element's blocks repeat along diagonals, so its weight scatters more widely.
pub fn looks_random(tableau: &Tableau, is_element: bool) -> bool {
    let (planes, m) = (Planes::of_inverse(tableau), tableau.qubits());
    let weight: usize = planes.cells.iter().map(|cell| cell.weight() as usize).sum();
    // About three standard deviations.
    let scatter = if is_element { (3 * m * m / m.isqrt()).min(5 * m * m / 8) } else { 3 * m };
    16 * (weight + scatter) >= 50 * m * m
}

/// The beam of "auto". Time grows with it and gates fall by a few percent, so it is the widest
/// that keeps up with Qiskit's greedy synthesis.
pub fn auto_beam(qubits: usize) -> usize {
    match qubits {
        ..=8 => 10,
        9 => 8,
        10..=40 => (36 / (qubits - 4)).max(3),
        _ => 2,
    }
}

/// For a matrix without structure. The numbers were found by trial.
fn dense_effort(qubits: usize, beam: usize) -> Effort {
    // Larger grids do best to finish their lightest line first.
    let slope = (0.0035 * qubits as f32).clamp(0.03, 0.11);
    // A steep slope fills a wide beam with grids that are all alike.
    let slope = if beam >= 32 && qubits >= 12 { 0.4 * slope } else { slope };
    let slack = match qubits {
        ..=9 if beam < 32 => 1,
        _ if beam >= 8 => 4,
        15..=20 => 1,
        _ => 2,
    };
    Effort {
        beam,
        lines: if beam >= 512 { 2 } else { 3 },
        slack,
        partners: 32,
        curve: Curve::Steep { slope },
        budget: usize::MAX,
    }
}

/// How many rows of a large matrix elimination leaves to the search, which is slower and better.
fn searched_rows(qubits: usize) -> usize {
    (8192 / qubits).clamp(24, 64)
}

#[derive(Clone, Copy)]
pub struct General<'a> {
    pub free_swaps: bool,
    pub job: &'a Job,
}

impl General<'_> {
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

    fn eliminate(
        self,
        mut planes: Planes,
        mut moves: Vec<Move>,
        leave: usize,
        beam: usize,
    ) -> Result<Sketch> {
        elimination::eliminate(&mut planes, leave, &mut moves, self.job)?;
        let m = planes.lines;
        let (mut rest, mut destinations, mut owners) =
            (Sketch::new(m), vec![u16::MAX; m], vec![None; m]);
        for line in (0..m).filter(|&line| planes.weight(line) == 4) {
            let item = planes.first_item(line);
            rest.local(item, planes.block(item, line).frame());
            (destinations[item], owners[line]) = (line as u16, Some(item));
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

    /// Circuits to choose from. `beam` gives the width for a matrix of some size.
    pub fn sketches(
        self,
        tableau: &Tableau,
        is_random: bool,
        beam: impl Fn(usize) -> usize,
    ) -> Result<Vec<Sketch>> {
        let (m, start) = (tableau.qubits(), std::slice::from_ref(tableau));
        let leave = searched_rows(m);
        let mut sketches = vec![if m <= leave {
            self.search_any(start, beam(m))?
        } else {
            self.eliminate(Planes::of(tableau), Vec::new(), leave, beam(leave))?
        }];
        if !is_random && m > optimal::MAX_QUBITS {
            // Structure may hide anywhere, so these look at any of the lightest lines, with both
            // curves.
            let budget = beam(64) * (25_000_000 + 100 * m * m);
            let (beam, lines) = if m <= 64 { (beam(m), 8) } else { (1, 2) };
            let focused = (m <= 64).then_some((Curve::Steep { slope: 0.08 }, 1));
            for (curve, lines) in [(Curve::Gentle, lines), (Curve::Steep { slope: 0.05 }, lines)]
                .into_iter()
                .chain(focused)
            {
                let effort = Effort { beam, lines, slack: 1 << 15, partners: 8, curve, budget };
                sketches.push(self.search(start, effort, leave)?);
            }
        }
        Ok(sketches)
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
            let sketch = General { free_swaps, job: &job }.search(
                std::slice::from_ref(&tableau),
                effort,
                leave,
            );
            assert_eq!(sketch.unwrap().tableau(), tableau);
        }
    }
}
