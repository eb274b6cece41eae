//! Cuts a program into the largest parts that are Cliffords, so that each can be made anew.
//!
//! Every gate goes into the earliest *stage* that its fences allow, and the fences come between the
//! stages in their own order. A *part* is the gates of one stage that share qubits.

use super::catalog::{Catalog, Node, Sort, placed};
use crate::Result;
use crate::circuit::Circuit;

pub struct Part<'a> {
    pub qubits: &'a [usize],
    /// Its gates, with its qubits numbered from 0.
    pub circuit: &'a Circuit,
    /// Whether all its qubits start in |0⟩.
    pub is_fresh: bool,
}

/// For each node twice its stage, and one more for a fence.
fn stages(catalog: &Catalog, nodes: &[Node]) -> Vec<u32> {
    let (mut stages, mut reached, mut last_fence) =
        (vec![0; nodes.len()], vec![0; catalog.qubits], 1);
    // One-qubit gates wait for the next gate on their qubit, so that they start no part of their
    // own.
    let mut waiting = vec![Vec::new(); catalog.qubits];
    for (index, node) in nodes.iter().enumerate() {
        let wires = || catalog.wires(node).iter().map(|&wire| usize::from(wire));
        let earliest: u32 = wires().map(|wire| reached[wire]).max().unwrap_or(0);
        stages[index] = if node.is_clifford() {
            earliest.next_multiple_of(2)
        } else {
            last_fence.max(earliest | 1)
        };
        last_fence = if node.is_clifford() { last_fence } else { stages[index] };
        for wire in wires() {
            reached[wire] = stages[index];
            if node.is_clifford() && !node.joins() {
                waiting[wire].push(index);
            } else if node.joins() {
                waiting[wire].drain(..).for_each(|local| stages[local] = stages[index]);
            } else {
                waiting[wire].clear();
            }
        }
    }
    stages
}

fn root(parents: &mut [u16], mut wire: u16) -> u16 {
    while parents[usize::from(wire)] != wire {
        parents[usize::from(wire)] = parents[usize::from(parents[usize::from(wire)])];
        wire = parents[usize::from(wire)];
    }
    wire
}

/// Gives `remake` each part that entangles, and puts what it returns in that part's place. It
/// returns `None` if nothing was replaced.
pub fn remade(
    catalog: &Catalog,
    nodes: &[Node],
    from_zero: bool,
    mut remake: impl FnMut(Part) -> Result<Option<Circuit>>,
) -> Result<Option<Vec<Node>>> {
    let (m, mut staged): (_, Vec<_>) =
        (catalog.qubits, stages(catalog, nodes).into_iter().zip(nodes).collect());
    staged.sort_by_key(|&(stage, _)| stage);
    let (mut parents, mut places): (Vec<u16>, _) = ((0..m as u16).collect(), vec![u16::MAX; m]);
    let (mut is_fresh, mut made, mut is_changed) =
        (vec![from_zero; m], Vec::with_capacity(nodes.len()), false);
    for stage in staged.chunk_by(|a, b| a.0 == b.0) {
        if stage[0].0 % 2 == 1 {
            for &(_, fence) in stage {
                catalog
                    .wires(fence)
                    .iter()
                    .for_each(|&wire| is_fresh[usize::from(wire)] = fence.sort == Sort::Reset);
                made.push(*fence);
            }
            continue;
        }
        for (_, node) in stage {
            let [a, b] = node.pair.map(|wire| root(&mut parents, wire));
            parents[usize::from(a)] = b;
        }
        let mut rooted: Vec<_> =
            stage.iter().map(|&(_, node)| (root(&mut parents, node.pair[0]), node)).collect();
        rooted.sort_by_key(|&(root, _)| root);
        for members in rooted.chunk_by(|a, b| a.0 == b.0) {
            let mut qubits: Vec<usize> = Vec::new();
            for wire in members.iter().flat_map(|(_, node)| node.pair).map(usize::from) {
                qubits
                    .extend((std::mem::replace(&mut places[wire], 0) == u16::MAX).then_some(wire));
            }
            qubits.sort_unstable();
            (0..).zip(&qubits).for_each(|(place, &qubit)| places[qubit] = place);
            let gates = catalog
                .gates(members.iter().map(|&(_, node)| node), |wire| places[usize::from(wire)]);
            let circuit = Circuit::new(qubits.len(), &gates)?;
            let part = Part {
                qubits: &qubits,
                circuit: &circuit,
                is_fresh: qubits.iter().all(|&q| is_fresh[q]),
            };
            match if qubits.len() > 1 { remake(part)? } else { None } {
                Some(shorter) => {
                    made.extend(placed(&shorter, &qubits));
                    is_changed = true;
                }
                None => made.extend(members.iter().map(|&(_, node)| *node)),
            }
            for qubit in qubits {
                (parents[qubit], places[qubit], is_fresh[qubit]) = (qubit as u16, u16::MAX, false);
            }
        }
    }
    Ok(is_changed.then(|| catalog.merged(&made)))
}
