//! Which pairs of qubits may interact.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::once::Once;
use crate::synth::sketch::{Op, Sketch};
use crate::{Error, MAX_QUBITS, Result, ensure};

/// The most qubits that one Clifford or state may entangle on a map.
pub const MAX_ROUTED_QUBITS: usize = 256;
const UNREACHED: u16 = u16::MAX;

/// A graph without loops.
#[derive(Debug)]
pub struct CouplingMap {
    /// Each qubit's, ascending.
    neighbours: Vec<Vec<u16>>,
    order: Once<Vec<u16>>,
    is_routable: Once<bool>,
}

impl CouplingMap {
    pub fn new(qubits: usize, edges: &[[u16; 2]]) -> Result<Self> {
        ensure!((1..=MAX_QUBITS).contains(&qubits), "a coupling map has 1 to {MAX_QUBITS} qubits");
        let valid = |&[a, b]: &[u16; 2]| a != b && usize::from(a.max(b)) < qubits;
        ensure!(edges.iter().all(valid), "an edge joins two different qubits below {qubits}");
        Ok(Self::unchecked(qubits, edges.iter().copied()))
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
        Self { neighbours, order: Once::new(), is_routable: Once::new() }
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
        let edges_at = |a: u16| self.neighbours(a.into()).iter().map(move |&b| [a, b]);
        (0..self.qubits() as u16).flat_map(edges_at).filter(|[a, b]| a < b)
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

    /// The map on these qubits alone, numbered as they are listed.
    pub fn induced(&self, qubits: &[usize]) -> Self {
        let numbers: FxHashMap<u16, u16> =
            qubits.iter().map(|&qubit| qubit as u16).zip(0..).collect();
        let edges_at = |(&qubit, number): (&usize, u16)| {
            let others = self.neighbours(qubit).iter().filter_map(|other| numbers.get(other));
            others.map(move |&other| [number, other])
        };
        Self::unchecked(qubits.len(), qubits.iter().zip(0..).flat_map(edges_at))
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

    /// From each qubit to each.
    pub fn all_distances(&self) -> Vec<Vec<u16>> {
        let everywhere = vec![true; self.qubits()];
        (0..self.qubits()).map(|from| self.distances(from, &everywhere)).collect()
    }

    /// Whether it is connected and small enough for the searches to take whole.
    pub fn is_routable(&self) -> bool {
        *self.is_routable.get_or_init(|| {
            self.qubits() <= MAX_ROUTED_QUBITS
                && !self.distances(0, &vec![true; self.qubits()]).contains(&UNREACHED)
        })
    }

    /// A shortest path, with both its ends.
    pub fn path_between(&self, from: usize, to: usize) -> Result<Vec<usize>> {
        let path = self.path(from, |qubit| qubit == to);
        if path[0] != from {
            return Err(Error::Unroutable(format!(
                "the coupling map is disconnected: no path joins qubits {from} and {to}"
            )));
        }
        Ok(path)
    }

    /// These qubits, and after them those of a small tree that connects them.
    pub fn connected_around(&self, mut qubits: Vec<usize>) -> Result<Vec<usize>> {
        let mut in_tree = vec![false; self.qubits()];
        in_tree[qubits[0]] = true;
        for index in 1..qubits.len() {
            let path = self.path(qubits[index], |qubit| in_tree[qubit]);
            if path[0] != qubits[index] {
                self.path_between(qubits[0], qubits[index])?;
            }
            for qubit in path {
                if !std::mem::replace(&mut in_tree[qubit], true) && !qubits.contains(&qubit) {
                    qubits.push(qubit);
                }
            }
        }
        let (count, most) = (qubits.len(), MAX_ROUTED_QUBITS);
        if count > most {
            return Err(Error::Unroutable(format!(
                "on a coupling map at most {most} qubits may be entangled, with those between them; got {count}"
            )));
        }
        Ok(qubits)
    }

    /// A shortest path from `from` to the nearest qubit that `is_goal`, with both its ends.
    /// If none can be reached, it is one of those qubits alone.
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

    /// The sketch, which has no swaps, with its gates along paths. It gives up where that is longer
    /// than any routed circuit.
    pub fn bridged(&self, sketch: &Sketch) -> Option<Sketch> {
        let mut bridged = Sketch::new(sketch.qubits);
        for op in sketch.ops.chunks(1) {
            if bridged.ops.len() > 16 * self.qubits().pow(2) {
                return None;
            }
            let path = |a, b| {
                if self.joins(a as u16, b as u16) {
                    Ok(vec![a, b])
                } else {
                    self.path_between(a, b)
                }
            };
            bridged.append_along(op, path).ok()?;
        }
        Some(bridged)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::clifford::Axis;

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
