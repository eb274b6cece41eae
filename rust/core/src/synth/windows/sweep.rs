//! Grows a window of a few qubits from each gate, and keeps its synthesis where that is shorter.
//!
//! Each qubit has a stack of the nodes that are still to come. A window takes nodes off the tops of
//! its qubits' stacks. A gate to a new qubit may join once the nodes before it on that qubit have
//! been moved before the window, which they can be if none depends on the window or on a fence. So
//! a window costs the same on a circuit of any width.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::catalog::{Catalog, Node, placed};
use crate::circuit::{Action, Circuit, Gate};
use crate::clifford::{Axis, Tableau};
use crate::synth::coupling::map::CouplingMap;
use crate::synth::exact_circuit;
use crate::synth::sketch::Sketch;
use crate::synth::sketch::emit::Locals;
use crate::{Job, Result};

/// The columns of a window's matrix must fit in 16 bits.
const MAX_QUBITS: usize = 8;
/// The most nodes that are moved before one window.
const MOST_MOVED: usize = 96;
/// The memory of windows is emptied at this size.
const MOST_REMEMBERED: usize = 1 << 16;

/// A window's matrix by columns, and a bit for each pair of its qubits that may interact.
type Key = ([[u16; 2]; MAX_QUBITS], u64);

fn columns(qubits: usize, gates: &[Gate]) -> [[u16; 2]; MAX_QUBITS] {
    let mut columns = std::array::from_fn(|q| if q < qubits { [1 << q, 256 << q] } else { [0; 2] });
    for gate in gates {
        let (a, b) = (gate.first(), gate.second());
        let ([x, z], [other_x, other_z]): ([u16; 2], [u16; 2]) = (columns[a], columns[b]);
        match gate.action() {
            Action::Local(frame) => {
                let [of_x, of_z] = [Axis::X, Axis::Z].map(|axis| u16::from(frame.apply(axis).0));
                columns[a] = [0, 1].map(|bit| (x * (of_x >> bit & 1)) ^ (z * (of_z >> bit & 1)));
            }
            Action::Cx => (columns[a][1], columns[b][0]) = (z ^ other_z, other_x ^ x),
            Action::Cz => (columns[a][1], columns[b][1]) = (z ^ other_x, other_z ^ x),
            Action::Swap => columns.swap(a, b),
        }
    }
    columns
}

pub struct Sweeper<'a, F> {
    catalog: &'a Catalog,
    map: Option<&'a CouplingMap>,
    /// Whether a window must also leave none of its qubits busy for longer.
    guards_depth: bool,
    synthesize: F,
    job: &'a Job,
    /// Equal windows recur, so each is synthesised once.
    known: FxHashMap<Key, (u32, Sketch)>,
    /// The map on a window by its edges, which remembers the order of its qubits.
    shapes: FxHashMap<u64, Option<CouplingMap>>,
}

struct Stacks<'a> {
    catalog: &'a Catalog,
    /// Each with its place in the order of the program. A node that is done is `None`.
    nodes: Vec<(Option<Node>, u32)>,
    stacks: Vec<Vec<u32>>,
    /// For each qubit, how many of its nodes the window has taken or moved.
    taken: Vec<usize>,
    qubits: SmallVec<[usize; MAX_QUBITS]>,
    inside: Vec<u32>,
    moved: Vec<u32>,
}

impl Stacks<'_> {
    fn node(&self, index: u32) -> Node {
        self.nodes[index as usize].0.expect("a node on a stack is not done")
    }

    fn next(&self, qubit: usize) -> Option<u32> {
        self.stacks[qubit].iter().rev().nth(self.taken[qubit]).copied()
    }

    fn step(&mut self, index: u32, change: isize) {
        let node = self.node(index);
        for &wire in self.catalog.wires(&node) {
            self.taken[usize::from(wire)] =
                self.taken[usize::from(wire)].wrapping_add_signed(change);
        }
    }

    /// Moves the nodes that come before `goal` on this qubit, and those that they wait for.
    fn make_way(&mut self, qubit: usize, goal: u32, depth: usize) -> bool {
        while let Some(index) = self.next(qubit).filter(|&index| index != goal) {
            let node = self.node(index);
            let other = usize::from(node.pair[0] ^ node.pair[1]) ^ qubit;
            let is_stuck = !node.is_clifford() || self.moved.len() + depth >= MOST_MOVED;
            if is_stuck || self.qubits.contains(&other) || !self.make_way(other, index, depth + 1) {
                return false;
            }
            self.step(index, 1);
            self.moved.push(index);
        }
        true
    }

    /// Takes every node that stays among the window's qubits.
    fn absorb(&mut self) {
        let mut waiting = self.qubits.clone();
        while let Some(qubit) = waiting.pop() {
            while let Some(index) = self.next(qubit) {
                let node = self.node(index);
                let other = usize::from(node.pair[0] ^ node.pair[1]) ^ qubit;
                if !node.is_clifford()
                    || !self.qubits.contains(&other)
                    || self.next(other) != Some(index)
                {
                    break;
                }
                self.step(index, 1);
                self.inside.push(index);
                if other != qubit && !waiting.contains(&other) {
                    waiting.push(other);
                }
            }
        }
    }

    /// From a gate that is on top of both its stacks. The earliest gate to a new qubit joins first.
    fn grow(&mut self, start: Node, size: usize) {
        self.qubits.extend(start.pair.map(usize::from));
        self.absorb();
        let mut is_blocked = [false; MAX_QUBITS];
        while self.qubits.len() < size {
            let exit = |(place, &qubit): (usize, &usize)| {
                let index = self.next(qubit).filter(|_| !is_blocked[place])?;
                let node = self.node(index);
                let other = usize::from(node.pair[0] ^ node.pair[1]) ^ qubit;
                let leads_out = node.joins() && !self.qubits.contains(&other);
                leads_out.then_some((self.nodes[index as usize].1, place, index, other))
            };
            let Some((_, place, index, other)) =
                self.qubits.iter().enumerate().filter_map(exit).min()
            else {
                return;
            };
            let before = self.moved.len();
            if self.make_way(other, index, 0) {
                self.qubits.push(other);
                self.absorb();
            } else {
                is_blocked[place] = true;
                self.put_back(before);
            }
        }
    }

    fn put_back(&mut self, kept: usize) {
        while self.moved.len() > kept {
            let index = self.moved.pop().expect("it is longer");
            self.step(index, -1);
        }
    }

    /// Forgets the window, and returns the nodes that it had moved and those that it had taken.
    fn release(&mut self) -> [Vec<u32>; 2] {
        let lists = [std::mem::take(&mut self.moved), std::mem::take(&mut self.inside)];
        lists.iter().flatten().for_each(|&index| self.step(index, -1));
        self.qubits.clear();
        lists
    }

    /// Takes a node off its stacks.
    fn finish(&mut self, index: u32) -> Node {
        let node = self.node(index);
        self.catalog.wires(&node).iter().for_each(|&wire| _ = self.stacks[usize::from(wire)].pop());
        self.nodes[index as usize].0 = None;
        node
    }

    /// Puts nodes on top of their stacks, and their indices on top of `agenda`.
    fn push(&mut self, nodes: &[Node], time: impl Fn(usize) -> u32, agenda: &mut Vec<u32>) {
        for (place, node) in nodes.iter().enumerate().rev() {
            let index = self.nodes.len() as u32;
            self.nodes.push((Some(*node), time(place)));
            self.catalog
                .wires(node)
                .iter()
                .for_each(|&wire| self.stacks[usize::from(wire)].push(index));
            agenda.push(index);
        }
    }
}

impl<'a, F: Fn(&Tableau, Option<&CouplingMap>) -> Result<Sketch>> Sweeper<'a, F> {
    pub fn new(
        catalog: &'a Catalog,
        map: Option<&'a CouplingMap>,
        guards_depth: bool,
        synthesize: F,
        job: &'a Job,
    ) -> Self {
        Self {
            catalog,
            map,
            guards_depth,
            synthesize,
            job,
            known: FxHashMap::default(),
            shapes: FxHashMap::default(),
        }
    }

    /// Shorter nodes for the window, if there are any.
    fn shorter(&mut self, stacks: &Stacks) -> Result<Option<Vec<Node>>> {
        let (qubits, size) = (&stacks.qubits, stacks.qubits.len());
        let inside = || {
            stacks
                .inside
                .iter()
                .map(|&index| stacks.nodes[index as usize].0.as_ref().expect("not done"))
        };
        let count: u32 = inside().map(|node| self.catalog.cx_count(node)).sum();
        // A tree of gates has none to spare.
        if (count as usize) < size {
            return Ok(None);
        }
        let place =
            |wire: u16| qubits.iter().position(|&q| q == usize::from(wire)).unwrap_or(0) as u16;
        let gates = self.catalog.gates(inside(), place);
        let pairs = (0..size).flat_map(|b| (0..b).map(move |a| (a, b)));
        let allowed = pairs.filter(|&(a, b)| {
            self.map.is_none_or(|map| map.joins(qubits[a] as u16, qubits[b] as u16))
        });
        let key =
            (columns(size, &gates), allowed.fold(0, |edges, (a, b)| edges | 1 << (8 * a + b)));
        let tableau = || Circuit::new(size, &gates)?.tableau(self.job);
        if !self.known.contains_key(&key) {
            let induced =
                || self.map.map(|map| map.induced(qubits)).filter(|map| !map.is_complete());
            let sketch = (self.synthesize)(
                &tableau()?,
                self.shapes.entry(key.1).or_insert_with(induced).as_ref(),
            )?;
            if self.known.len() == MOST_REMEMBERED {
                self.known.clear();
                self.shapes.clear();
            }
            self.known.insert(key, (sketch.cost().cx_count() as u32, sketch));
        }
        let (fewest, sketch) = &self.known[&key];
        if *fewest >= count {
            return Ok(None);
        }
        let exact = exact_circuit(sketch, Locals::Deferred, tableau()?.signs(), self.job)?;
        Ok(Some(placed(&exact, qubits).collect()))
    }

    /// For each qubit of the window, the layers after which these nodes leave it free.
    fn ends(&self, stacks: &Stacks, clocks: &[u32], nodes: impl Iterator<Item = Node>) -> Vec<u32> {
        let mut later = FxHashMap::<u16, u32>::default();
        let moved = stacks.moved.iter().map(|&index| stacks.node(index));
        for node in moved.chain(nodes).filter(Node::joins) {
            let [a, b] =
                node.pair.map(|wire| *later.get(&wire).unwrap_or(&clocks[usize::from(wire)]));
            later.extend(node.pair.map(|wire| (wire, a.max(b) + self.catalog.cx_count(&node))));
        }
        stacks
            .qubits
            .iter()
            .map(|&qubit| *later.get(&(qubit as u16)).unwrap_or(&clocks[qubit]))
            .collect()
    }

    /// One sweep, with windows of up to `size` qubits.
    pub fn sweep(&mut self, nodes: &[Node], size: usize) -> Result<Vec<Node>> {
        let (catalog, m) = (self.catalog, self.catalog.qubits);
        let mut stacks = Stacks {
            catalog,
            nodes: Vec::with_capacity(2 * nodes.len()),
            stacks: vec![Vec::new(); m],
            taken: vec![0; m],
            qubits: SmallVec::new(),
            inside: Vec::new(),
            moved: Vec::new(),
        };
        let (mut agenda, mut done, mut clocks) =
            (Vec::new(), Vec::with_capacity(nodes.len()), vec![0; m]);
        let mut last_pairs = vec![0; m];
        stacks.push(nodes, |place| place as u32, &mut agenda);
        while let Some(index) = agenda.pop() {
            let (Some(start), time) = stacks.nodes[index as usize] else { continue };
            let mut keep = |stacks: &mut Stacks, clocks: &mut [u32], index| {
                let node = stacks.finish(index);
                let [a, b] = node.pair.map(usize::from);
                let clock = clocks[a].max(clocks[b]) + catalog.cx_count(&node);
                (clocks[a], clocks[b]) = (clock, clock);
                done.push(node);
            };
            // A gate straight after one on its pair would start nearly the same window again.
            let is_repeat = start
                .pair
                .iter()
                .all(|&wire| last_pairs[usize::from(wire)] == start.pair[0] ^ start.pair[1]);
            if start.joins() {
                start.pair.iter().for_each(|&wire| {
                    last_pairs[usize::from(wire)] = start.pair[0] ^ start.pair[1]
                });
            }
            if !start.joins() || (is_repeat && size > 4) {
                keep(&mut stacks, &mut clocks, index);
                continue;
            }
            self.job.check()?;
            stacks.grow(start, size);
            let shorter = self.shorter(&stacks)?.filter(|new| {
                let old =
                    || self.ends(&stacks, &clocks, stacks.inside.iter().map(|&at| stacks.node(at)));
                let ends = || self.ends(&stacks, &clocks, new.iter().copied());
                !self.guards_depth || ends().into_iter().zip(old()).all(|(new, old)| new <= old)
            });
            let [moved, inside] = stacks.release();
            let Some(shorter) = shorter else {
                keep(&mut stacks, &mut clocks, index);
                continue;
            };
            moved.into_iter().for_each(|index| keep(&mut stacks, &mut clocks, index));
            inside.into_iter().for_each(|index| _ = stacks.finish(index));
            stacks.push(&shorter, |_| time, &mut agenda);
        }
        Ok(catalog.merged(&done))
    }
}
