//! Circuits on a coupling map, on which a gate may join only neighbours.
//!
//! `steiner` routes any matrix. The other ways serve a matrix with structure, by making it smaller
//! before it is routed.

pub mod map;
mod peel;
pub mod permutation;
pub mod steiner;

use self::map::CouplingMap;
use self::peel::peel;
use self::steiner::Route;
use super::matrix::grid::{Side, unwind};
use super::matrix::planes::Planes;
use super::sketch::{Op, Sketch};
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

    /// The map with its qubits renumbered, so that they retire from the other end.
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
    pub fn each_part(self, planes: &Planes, route: impl Router) -> Result<Sketch> {
        let (m, mut sketch) = (planes.strips, Sketch::new(planes.strips));
        for linked in linked_sets(planes) {
            let part = planes.restricted(&linked, &linked);
            let qubits = self.map.connected_around(linked)?;
            let map = self.map.induced(&qubits);
            let inner = route(OnMap { map: &map, ..self }, &[part.resized(qubits.len())])?;
            sketch.append(&inner.placed(m, &qubits));
        }
        Ok(sketch)
    }

    /// A circuit on any pairs that ends with swaps, with each gate done before or after `permuted`.
    ///
    /// A gate goes first if it is nearer there, and all that it waits for have gone first too.
    pub fn around_permutation(
        self,
        mut free: Sketch,
        permuted: impl FnOnce(&[u16], &[Vec<u16>]) -> Result<Sketch>,
    ) -> Result<Option<Sketch>> {
        let (m, destinations, distances) =
            (free.qubits, free.remove_swaps(), self.map.all_distances());
        let apart = |a: u16, b: u16| distances[usize::from(a)][usize::from(b)];
        if (0..).zip(&destinations).all(|(from, &to)| from == to) {
            return Ok(None);
        }
        for (from, &to) in
            (0..).zip(&destinations).filter(|&(from, &to)| apart(from, to) == u16::MAX)
        {
            self.map.path_between(from.into(), to.into())?;
        }
        free.defer_locals();
        let (mut sides, mut is_late) = ([Sketch::new(m), Sketch::new(m)], vec![false; m]);
        for op in free.ops {
            let is_early = match (op, op.relabelled(&destinations)) {
                (Op::Entangle([a, b], _), Op::Entangle([c, d], _)) => {
                    let is_early = !is_late[usize::from(a)]
                        && !is_late[usize::from(b)]
                        && apart(a, b) <= apart(c, d);
                    [a, b].into_iter().for_each(|qubit| is_late[usize::from(qubit)] |= !is_early);
                    is_early
                }
                _ => false,
            };
            sides[usize::from(!is_early)].ops.push(if is_early {
                op
            } else {
                op.relabelled(&destinations)
            });
        }
        let [Some(mut whole), Some(late)] = sides.map(|side| self.map.bridged(&side)) else {
            return Ok(None);
        };
        whole.append(&permuted(&destinations, &distances)?);
        whole.append(&late);
        Ok(Some(whole))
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
