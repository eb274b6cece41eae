//! Which pairs of qubits may interact.

use std::collections::VecDeque;

use crate::clifford::Axis;
use crate::once::Once;
use crate::synth::sketch::{Op, Sketch};
use crate::{Result, ensure};

pub const MAX_QUBITS: usize = 256;
const UNREACHED: u16 = u16::MAX;

/// A connected graph without loops.
#[derive(Debug)]
pub struct CouplingMap {
    /// Each qubit's, ascending.
    neighbours: Vec<Vec<u16>>,
    order: Once<Vec<u16>>,
}

impl CouplingMap {
    pub fn new(qubits: usize, edges: &[[u16; 2]]) -> Result<Self> {
        ensure!((1..=MAX_QUBITS).contains(&qubits), "a coupling map has 1 to {MAX_QUBITS} qubits");
        let valid = |&[a, b]: &[u16; 2]| a != b && usize::from(a.max(b)) < qubits;
        ensure!(edges.iter().all(valid), "an edge joins two different qubits below {qubits}");
        let map = Self::unchecked(qubits, edges.iter().copied());
        if let Some(lost) =
            map.distances(0, &vec![true; qubits]).iter().position(|&d| d == UNREACHED)
        {
            return Err(crate::invalid!(
                "the coupling map is disconnected: no path joins qubits 0 and {lost}"
            ));
        }
        Ok(map)
    }

    fn unchecked(qubits: usize, edges: impl Iterator<Item = [u16; 2]>) -> Self {
        let mut neighbours = vec![Vec::new(); qubits];
        for [a, b] in edges {
            neighbours[usize::from(a)].push(b);
            neighbours[usize::from(b)].push(a);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbours, order: Once::new() }
    }

    pub fn qubits(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub fn neighbours(&self, qubit: usize) -> &[u16] {
        &self.neighbours[qubit]
    }

    #[inline]
    pub fn joins(&self, a: u16, b: u16) -> bool {
        self.neighbours(a.into()).binary_search(&b).is_ok()
    }

    pub fn edges(&self) -> impl Iterator<Item = [u16; 2]> {
        let own = |a: u16| self.neighbours(a.into()).iter().map(move |&b| [a, b]);
        (0..self.qubits() as u16).flat_map(own).filter(|[a, b]| a < b)
    }

    pub fn is_complete(&self) -> bool {
        self.neighbours.iter().all(|list| list.len() + 1 == self.qubits())
    }

    pub fn has_cycles(&self) -> bool {
        self.edges().count() >= self.qubits()
    }

    pub fn fits(&self, sketch: &Sketch) -> bool {
        sketch.ops.iter().all(|op| match *op {
            Op::Local(..) => true,
            Op::Entangle([a, b], _) | Op::Swap(a, b) => self.joins(a, b),
        })
    }

    /// The map on these qubits alone, numbered as they are listed. They must be connected.
    pub fn induced(&self, qubits: &[usize]) -> Self {
        let mut numbers = vec![None; self.qubits()];
        qubits.iter().enumerate().for_each(|(number, &qubit)| numbers[qubit] = Some(number as u16));
        let kept = |[a, b]: [u16; 2]| Some([numbers[usize::from(a)]?, numbers[usize::from(b)]?]);
        Self::unchecked(qubits.len(), self.edges().filter_map(kept))
    }

    /// From one qubit to each, through `live` qubits.
    pub fn distances(&self, from: usize, live: &[bool]) -> Vec<u16> {
        let (mut distances, mut queue) = (vec![UNREACHED; self.qubits()], VecDeque::from([from]));
        distances[from] = 0;
        while let Some(qubit) = queue.pop_front() {
            for next in self.neighbours(qubit).iter().map(|&next| usize::from(next)) {
                if live[next] && distances[next] == UNREACHED {
                    distances[next] = distances[qubit] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }

    /// A shortest path from `from` to the nearest qubit that `is_goal`, with both its ends.
    pub fn path(&self, from: usize, is_goal: impl Fn(usize) -> bool) -> Vec<usize> {
        let distances = self.distances(from, &vec![true; self.qubits()]);
        let goal = (0..self.qubits()).filter(|&q| is_goal(q)).min_by_key(|&q| distances[q]);
        let back = |&at: &usize| {
            self.neighbours(at)
                .iter()
                .map(|&q| usize::from(q))
                .find(|&q| distances[q] < distances[at])
        };
        let mut path: Vec<usize> = std::iter::successors(goal, back).collect();
        path.reverse();
        path
    }

    /// The order in which to retire the qubits: each time the one farthest from the others, and
    /// among equals the nearest to the last. Its removal leaves the others connected, as behind a
    /// qubit that did not there would be one farther still.
    pub fn order(&self) -> &[u16] {
        self.order.get_or_init(|| {
            let (mut live, mut order) = (vec![true; self.qubits()], Vec::<u16>::new());
            let everywhere = live.clone();
            for _ in 0..self.qubits() {
                let last = self.distances(order.last().map_or(0, |&q| q.into()), &everywhere);
                let remoteness = |&qubit: &usize| {
                    let distances = self.distances(qubit, &live);
                    let reached = distances.iter().filter(|&&d| d != UNREACHED);
                    (reached.map(|&d| u32::from(d)).sum::<u32>(), UNREACHED - last[qubit])
                };
                let next = (0..self.qubits()).filter(|&qubit| live[qubit]).max_by_key(remoteness);
                let next = next.expect("a qubit is left");
                live[next] = false;
                order.push(next as u16);
            }
            order
        })
    }

    /// A path through every qubit as a map of its own, if this has cycles and one is quickly found.
    pub fn snake(&self) -> Option<Self> {
        let mut starts = self.order().iter().take(if self.has_cycles() { 16 } else { 0 });
        starts.find_map(|&start| {
            let (mut path, mut is_free) = (vec![start], vec![true; self.qubits()]);
            while path.len() < self.qubits() {
                let last = usize::from(path[path.len() - 1]);
                is_free[last] = false;
                let exits = |qubit: usize| {
                    self.neighbours(qubit).iter().filter(|&&next| is_free[usize::from(next)])
                };
                // Warnsdorff's rule: go where there are the fewest ways on.
                path.push(*exits(last).min_by_key(|&&next| exits(next.into()).count())?);
            }
            Some(Self::unchecked(self.qubits(), path.windows(2).map(|pair| [pair[0], pair[1]])))
        })
    }

    /// The sketch, which has no swaps, with 4(d - 1) gates on a path for each gate at distance d.
    /// It gives up where that is longer than any routed circuit.
    pub fn bridged(&self, sketch: &Sketch) -> Option<Sketch> {
        let mut bridged = Sketch::new(sketch.qubits);
        for &op in &sketch.ops {
            if bridged.ops.len() > 16 * self.qubits().pow(2) {
                return None;
            }
            match op {
                Op::Entangle([a, b], [p, q]) if !self.joins(a, b) => {
                    let path = self.path(a.into(), |qubit| qubit == b.into());
                    let last = path.len() - 2;
                    // The first run adds all of the path to its end, and the second all but its
                    // start.
                    for first in 0..2 {
                        for i in (first..=last).chain((first..last).rev()) {
                            let axes = [
                                if i == 0 { p } else { Axis::Z },
                                if i == last { q } else { Axis::X },
                            ];
                            bridged.entangle(path[i], path[i + 1], axes);
                        }
                    }
                }
                _ => bridged.ops.push(op),
            }
        }
        Some(bridged)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn grid(rows: u16, columns: u16) -> CouplingMap {
        let size = rows * columns;
        let across = (0..size).filter(|q| q % columns != 0).map(|q| [q - 1, q]);
        let edges: Vec<_> = across.chain((columns..size).map(|q| [q - columns, q])).collect();
        CouplingMap::new(size.into(), &edges).unwrap()
    }

    #[test]
    fn a_bridge_is_the_distant_gate() {
        let (map, mut sketch) = (grid(3, 3), Sketch::new(9));
        sketch.entangle(0, 8, [Axis::Y, Axis::Z]);
        let bridged = map.bridged(&sketch).unwrap();
        assert!(map.fits(&bridged) && bridged.cost().entangling == 12);
        assert_eq!(bridged.tableau(), sketch.tableau());
    }
}
