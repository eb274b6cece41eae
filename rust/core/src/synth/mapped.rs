//! Chooses among the ways to a circuit on a coupling map.
//!
//! Retiring qubits in a fixed order suits a dense matrix. One with structure may be a few local
//! gates, so it is also peeled from both ends, cut into independent parts, and bridged.

use super::coupling::map::CouplingMap;
use super::coupling::peel::peel;
use super::coupling::steiner::{self, Effort};
use super::general::General;
use super::matrix::grid::{Side, unwind};
use super::matrix::planes::Planes;
use super::options::{Objective, Options};
use super::sketch::Sketch;
use crate::clifford::Tableau;
use crate::gf2::bits;
use crate::{Job, Result};

/// From here on a beam is a call for effort, and other paths are tried beside the usual one.
const WIDE_BEAM: usize = 32;

/// The beam of "auto" on a map. Cycles give more ways to go, which repay a wider one.
fn auto_beam(map: &CouplingMap) -> usize {
    let m = map.qubits();
    (320 / m).clamp(1, if map.has_cycles() || m <= 8 { 9 } else { 6 })
}

#[derive(Clone, Copy)]
pub struct Mapped<'a> {
    pub map: &'a CouplingMap,
    pub options: Options<'a>,
    pub job: &'a Job,
}

impl Mapped<'_> {
    fn routed(self, tableaux: &[Tableau], beam: usize) -> Result<Sketch> {
        let beam = self.options.width(beam, auto_beam(self.map), self.map.qubits());
        let route = |map, sides, haste| {
            steiner::sketches(
                tableaux,
                map,
                Effort { beam, sides, haste, drops_ties: true },
                self.job,
            )
        };
        let mut sketches = route(self.map, &Side::BOTH, 0.0)?;
        if beam >= WIDE_BEAM {
            let effort = Effort { beam, sides: &Side::BOTH, haste: 0.0, drops_ties: false };
            sketches.extend(steiner::sketches(tableaux, self.map, effort, self.job)?);
            // With the qubits renumbered, they retire from the other end.
            let m = self.map.qubits();
            let reversed: Vec<usize> = (0..m).rev().collect();
            let mirrored = [Planes::of(&tableaux[0]).restricted(&reversed, &reversed).resized(m)];
            let (map, effort) =
                (self.map.induced(&reversed), Effort { drops_ties: true, ..effort });
            let found = steiner::sketches(&mirrored, &map, effort, self.job)?;
            sketches.extend(found.into_iter().map(|sketch| sketch.placed(m, &reversed)));
        }
        if self.options.objective == Objective::Depth {
            // Gates on one side follow one another in waves, and on a path these overlap best.
            let snake = self.map.snake();
            for map in std::iter::once(self.map).chain(&snake) {
                for sides in [&[Side::After], &[Side::Before]] {
                    sketches.extend(route(map, sides, 1.0)?);
                }
            }
        }
        Ok(self.options.best(sketches))
    }

    /// Routes each set of qubits that the matrix entangles, on a small tree around it.
    fn in_parts(self, planes: &Planes, beam: usize) -> Result<Sketch> {
        let (m, mut sketch) = (planes.lines, Sketch::new(planes.lines));
        for mut qubits in linked_sets(planes) {
            let part = planes.restricted(&qubits, &qubits);
            let mut in_tree = vec![false; m];
            in_tree[qubits[0]] = true;
            for index in 1..qubits.len() {
                for qubit in self.map.path(qubits[index], |qubit| in_tree[qubit]) {
                    if !std::mem::replace(&mut in_tree[qubit], true) && !qubits.contains(&qubit) {
                        qubits.push(qubit);
                    }
                }
            }
            let map = self.map.induced(&qubits);
            let inner = Mapped { map: &map, ..self }.routed(&[part.resized(qubits.len())], beam)?;
            sketch.append(&inner.placed(m, &qubits));
        }
        Ok(sketch)
    }

    /// Takes off gates on the map's edges while they lighten the matrix, and routes the rest.
    fn peeled(self, tableau: &Tableau, power: i32, beam: usize) -> Result<Sketch> {
        let m = tableau.qubits();
        let width = self.options.width(beam, (256 / m).clamp(1, 8), m);
        let (moves, grid) = peel(tableau, self.map, power, width, self.job)?;
        Ok(unwind(&moves, &self.in_parts(grid.planes(Side::After), beam)?))
    }

    /// A circuit for any of `tableaux`. Structure is looked for in the first.
    pub fn sketch(self, tableaux: &[Tableau], is_random: bool) -> Result<Sketch> {
        let (first, mut sketches) = (&tableaux[0], Vec::new());
        let is_random = is_random || first.qubits() <= 3;
        for beam in self.options.beams(is_random) {
            sketches.push(self.routed(tableaux, beam)?);
            if !is_random {
                let planes = Planes::of(first);
                if linked_sets(&planes).len() > 1 {
                    sketches.push(self.in_parts(&planes, beam)?);
                }
                for power in [3, 5] {
                    sketches.push(self.peeled(first, power, beam)?);
                }
            }
        }
        if !is_random {
            let free =
                General { free_swaps: false, job: self.job }.sketches(first, false, |_| 2)?;
            sketches.extend(free.iter().filter_map(|sketch| self.map.bridged(sketch)));
        }
        Ok(self.options.best(sketches))
    }
}

/// The smallest sets of qubits between which the matrix has no block.
fn linked_sets(planes: &Planes) -> Vec<Vec<usize>> {
    let (mut sets, mut is_taken) = (Vec::new(), vec![false; planes.lines]);
    for start in 0..planes.lines {
        if std::mem::replace(&mut is_taken[start], true) {
            continue;
        }
        // The matrix is symplectic, so a set that its columns do not leave has no way in either.
        let (mut set, mut visited) = (vec![start], 0);
        while let Some(&line) = set.get(visited) {
            let items: Vec<u64> = planes.line(line).iter().map(|cell| cell.non_zero()).collect();
            set.extend(
                bits::ones(&items).filter(|&item| !std::mem::replace(&mut is_taken[item], true)),
            );
            visited += 1;
        }
        sets.push(set);
    }
    sets
}
