//! Circuits on a coupling map, on which a gate may join only neighbours.
//!
//! `steiner` routes any matrix. The other ways serve a matrix with structure, by making it smaller
//! before it is routed.

pub mod map;
mod peel;
pub mod steiner;

use self::map::CouplingMap;
use self::peel::peel;
use self::steiner::Route;
use super::matrix::grid::{Side, unwind};
use super::matrix::planes::Planes;
use super::sketch::Sketch;
use crate::clifford::Tableau;
use crate::gf2::bits;
use crate::{Job, Result};

#[derive(Clone, Copy)]
pub struct OnMap<'a> {
    pub map: &'a CouplingMap,
    pub job: &'a Job,
}

/// Makes the circuit for a part of a matrix, on a part of the map.
pub trait Router: Fn(OnMap, &[Tableau]) -> Result<Sketch> {}
impl<F: Fn(OnMap, &[Tableau]) -> Result<Sketch>> Router for F {}

impl OnMap<'_> {
    /// Circuits to choose from, each for one of `tableaux`.
    pub fn routed(self, tableaux: &[Tableau], route: Route) -> Result<Vec<Sketch>> {
        steiner::sketches(tableaux, self.map, route, self.job)
    }

    /// The same with the qubits renumbered, so that they retire from the other end.
    pub fn routed_from_the_other_end(self, tableau: &Tableau, route: Route) -> Result<Vec<Sketch>> {
        let m = self.map.qubits();
        let reversed: Vec<usize> = (0..m).rev().collect();
        let mirrored = [Planes::of(tableau).restricted(&reversed, &reversed).resized(m)];
        let found = OnMap { map: &self.map.induced(&reversed), ..self }.routed(&mirrored, route)?;
        Ok(found.into_iter().map(|sketch| sketch.placed(m, &reversed)).collect())
    }

    /// Routes apart the sets of qubits that the matrix entangles, if there are several.
    pub fn in_parts(self, tableau: &Tableau, route: impl Router) -> Result<Option<Sketch>> {
        let planes = Planes::of(tableau);
        (linked_sets(&planes).len() > 1).then(|| self.each_part(&planes, route)).transpose()
    }

    /// Each set of qubits is routed on a small tree around it.
    fn each_part(self, planes: &Planes, route: impl Router) -> Result<Sketch> {
        let (m, mut sketch) = (planes.strips, Sketch::new(planes.strips));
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
            let inner = route(OnMap { map: &map, ..self }, &[part.resized(qubits.len())])?;
            sketch.append(&inner.placed(m, &qubits));
        }
        Ok(sketch)
    }

    /// Takes off gates on the map's edges while they lighten the matrix, and routes the rest.
    pub fn peeled(
        self,
        tableau: &Tableau,
        power: i32,
        beam: usize,
        route: impl Router,
    ) -> Result<Sketch> {
        let (moves, grid) = peel(tableau, self.map, power, beam, self.job)?;
        Ok(unwind(&moves, &self.each_part(grid.planes(Side::After), route)?))
    }
}

/// The smallest sets of qubits between which the matrix has no block.
fn linked_sets(planes: &Planes) -> Vec<Vec<usize>> {
    let (mut sets, mut is_taken) = (Vec::new(), vec![false; planes.strips]);
    for start in 0..planes.strips {
        if std::mem::replace(&mut is_taken[start], true) {
            continue;
        }
        // The matrix is symplectic, so a set that its columns do not leave has no way in either.
        let (mut set, mut visited) = (vec![start], 0);
        while let Some(&strip) = set.get(visited) {
            let items: Vec<u64> = planes.strip(strip).iter().map(|cell| cell.non_zero()).collect();
            set.extend(
                bits::ones(&items).filter(|&item| !std::mem::replace(&mut is_taken[item], true)),
            );
            visited += 1;
        }
        sets.push(set);
    }
    sets
}
