//! A user's operations as nodes, each of which stays as it was written unless a pass replaces it.

use crate::circuit::{CX, Circuit, Gate, SWAP, product_kind};
use crate::synth::coupling::map::CouplingMap;
use crate::synth::exact_circuit;
use crate::synth::sketch::Sketch;
use crate::synth::sketch::emit::Locals;
use crate::{Job, Result};

/// What an operation is, as far as shortening cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// The Clifford on one or two qubits with this body. The first bodies are our kinds of gate.
    Clifford(u32),
    /// Anything that no gate on its qubits may pass.
    Fence,
    /// A fence that commutes with Z on each of its qubits, as T does.
    Diagonal,
    /// A fence that leaves its qubits in |0⟩.
    Reset,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Node {
    pub sort: Sort,
    /// The qubits of a Clifford. On one qubit, both are the same.
    pub pair: [u16; 2],
    /// Its place among the user's operations, or `NEW` for a gate of ours.
    pub source: u32,
}

pub const NEW: u32 = u32::MAX;

impl Node {
    pub fn new(gate: Gate) -> Self {
        let second = if gate.is_local() { gate.first() } else { gate.second() };
        let pair = [gate.first() as u16, second as u16];
        Self { sort: Sort::Clifford(gate.kind().into()), pair, source: NEW }
    }

    pub fn is_clifford(&self) -> bool {
        matches!(self.sort, Sort::Clifford(_))
    }

    /// Whether it is a Clifford on two qubits.
    pub fn joins(&self) -> bool {
        self.pair[0] != self.pair[1]
    }
}

/// What a list of nodes costs. A SWAP is three gates, and three layers in `depth`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Score {
    pub gates: u64,
    pub depth: u64,
    /// The layers as users see them, in which each operation on two qubits is one.
    pub seen_depth: u64,
    pub locals: u64,
}

/// What the nodes refer to.
pub struct Catalog {
    pub qubits: usize,
    /// Each as gates on the qubits 0 and 1, with how many CX they are.
    bodies: Vec<(Vec<Gate>, u32)>,
    /// By source, the qubits of each fence.
    fences: Vec<Vec<u16>>,
    /// By kind, how many operations a one-qubit gate of ours takes when it is written out.
    local_costs: [u8; CX as usize],
}

impl Catalog {
    /// Our own gates have the first bodies, so the user's are numbered from here.
    pub const FIRST_BODY: u32 = SWAP as u32 + 1;

    pub fn new(
        qubits: usize,
        bodies: &[Circuit],
        fences: Vec<Vec<u16>>,
        local_costs: [u8; CX as usize],
    ) -> Self {
        let ours = (0..=SWAP).map(|kind| {
            (
                vec![Gate::new(kind, 0, usize::from(kind >= CX))],
                u32::from(kind >= CX) + 2 * u32::from(kind == SWAP),
            )
        });
        let given =
            bodies.iter().map(|body| (body.gates().to_vec(), body.cost().cx_count() as u32));
        Self { qubits, bodies: ours.chain(given).collect(), fences, local_costs }
    }

    #[inline]
    pub fn wires<'a>(&'a self, node: &'a Node) -> &'a [u16] {
        match node.sort {
            Sort::Clifford(_) => &node.pair[..1 + usize::from(node.joins())],
            _ => &self.fences[node.source as usize],
        }
    }

    /// The gates of a node on the qubits 0 and 1. A fence has none.
    #[inline]
    pub fn body(&self, node: &Node) -> &[Gate] {
        if let Sort::Clifford(body) = node.sort { &self.bodies[body as usize].0 } else { &[] }
    }

    #[inline]
    pub fn cx_count(&self, node: &Node) -> u32 {
        if let Sort::Clifford(body) = node.sort { self.bodies[body as usize].1 } else { 0 }
    }

    /// The gates of some nodes, with each qubit q on `place(q)`.
    pub fn gates<'a>(
        &self,
        nodes: impl IntoIterator<Item = &'a Node>,
        place: impl Fn(u16) -> u16,
    ) -> Vec<Gate> {
        let mut gates = Vec::new();
        for node in nodes {
            let wires = node.pair.map(&place);
            gates.extend(self.body(node).iter().map(|gate| gate.relabelled(&wires)));
        }
        gates
    }

    fn local_cost(&self, node: &Node) -> u64 {
        match node.sort {
            Sort::Clifford(kind) if !node.joins() && node.source == NEW => {
                self.local_costs[kind as usize].into()
            }
            _ => (node.is_clifford() && !node.joins()).into(),
        }
    }

    pub fn score<'a>(&self, nodes: impl IntoIterator<Item = &'a Node>) -> Score {
        let (mut score, mut clocks) = (Score::default(), vec![[0; 2]; self.qubits]);
        for node in nodes {
            let (gates, [a, b]) = (u64::from(self.cx_count(node)), node.pair.map(usize::from));
            score.locals += self.local_cost(node);
            if gates > 0 {
                let clock =
                    [clocks[a][0].max(clocks[b][0]) + gates, clocks[a][1].max(clocks[b][1]) + 1];
                (clocks[a], clocks[b], score.gates) = (clock, clock, score.gates + gates);
                (score.depth, score.seen_depth) =
                    (score.depth.max(clock[0]), score.seen_depth.max(clock[1]));
            }
        }
        score
    }

    /// Joins each run of one-qubit Cliffords into one gate, where that is shorter when written out.
    pub fn merged(&self, nodes: &[Node]) -> Vec<Node> {
        let (mut merged, mut runs) =
            (Vec::with_capacity(nodes.len()), vec![Vec::<usize>::new(); self.qubits]);
        let end_run = |merged: &mut Vec<Option<Node>>, run: &mut Vec<usize>, qubit: usize| {
            let nodes = run.iter().filter_map(|&at| merged[at].as_ref());
            let cost: u64 = nodes.clone().map(|node| self.local_cost(node)).sum();
            let kind = nodes
                .flat_map(|node| self.body(node))
                .fold(0, |kind, gate| product_kind(kind, gate.kind()));
            if cost > 0 && (kind == 0 || u64::from(self.local_costs[usize::from(kind)]) < cost) {
                run.iter().for_each(|&at| merged[at] = None);
                merged[run[0]] = (kind != 0).then(|| Node::new(Gate::new(kind, qubit, 0)));
            }
            run.clear();
        };
        for node in nodes {
            for &wire in self.wires(node) {
                if node.is_clifford() && !node.joins() {
                    runs[usize::from(wire)].push(merged.len());
                } else {
                    end_run(&mut merged, &mut runs[usize::from(wire)], wire.into());
                }
            }
            merged.push(Some(*node));
        }
        runs.iter_mut().enumerate().for_each(|(qubit, run)| end_run(&mut merged, run, qubit));
        merged.into_iter().flatten().collect()
    }

    /// With each gate that the map lacks done along a path; `None` if that takes more than `most`
    /// nodes.
    pub fn bridged(
        &self,
        nodes: &[Node],
        map: &CouplingMap,
        most: usize,
        job: &Job,
    ) -> Result<Option<Vec<Node>>> {
        let mut bridged = Vec::with_capacity(nodes.len());
        for node in nodes {
            if self.cx_count(node) == 0 || map.joins(node.pair[0], node.pair[1]) {
                bridged.push(*node);
                continue;
            }
            job.check()?;
            let path = map.path_between(node.pair[0].into(), node.pair[1].into())?;
            let ends = [0, path.len() as u16 - 1];
            let gates: Vec<Gate> =
                self.body(node).iter().map(|gate| gate.relabelled(&ends)).collect();
            let distant = Circuit::new(path.len(), &gates)?;
            let mut sketch = Sketch::new(path.len());
            sketch.append_along(&Sketch::of(&distant).swaps_spelled_out().ops, |a, b| {
                Ok(if a < b { (a..=b).collect() } else { (b..=a).rev().collect() })
            })?;
            let exact =
                exact_circuit(&sketch, Locals::Deferred, distant.tableau(job)?.signs(), job)?;
            bridged.try_reserve(exact.gates().len())?;
            bridged.extend(placed(&exact, &path));
            if bridged.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(bridged))
    }
}

/// A circuit's gates as nodes, with each qubit q on `qubits[q]`.
pub fn placed(circuit: &Circuit, qubits: &[usize]) -> impl Iterator<Item = Node> {
    let wires: Vec<u16> = qubits.iter().map(|&qubit| qubit as u16).collect();
    circuit.gates().iter().map(move |gate| Node::new(gate.relabelled(&wires)))
}
