//! Pays for a permutation. A swap right after a gate on the same pair costs one CX, not three.
//!
//! The swaps are first removed by relabelling. A gate whose two qubits lie on one cycle of the
//! permutation can then take a swap that splits the cycle, and what is left is paid in full.

use super::{Op, Sketch, inverse_permutation, straight_wires};
use crate::clifford::{Axis, Frame};

/// Free swaps go to the end; others become CX.
pub fn settle_swaps(mut sketch: Sketch, free_swaps: bool) -> Sketch {
    if free_swaps {
        sketch.defer_swaps();
    } else {
        pay_for_swaps(&mut sketch);
    }
    sketch
}

/// Rewrites the sketch without swaps, folding as many as it can into gates.
fn pay_for_swaps(sketch: &mut Sketch) {
    let destinations = sketch.remove_swaps();
    if destinations.iter().enumerate().all(|(from, &to)| from == usize::from(to)) {
        return;
    }
    let folded = choose_folds(&sketch.ops, destinations.clone());
    let mut paid = Sketch::new(sketch.qubits);
    paid.ops.reserve(sketch.ops.len());
    let mut wires = straight_wires(sketch.qubits);
    let mut folded = folded.into_iter().peekable();
    for (index, &op) in sketch.ops.iter().enumerate() {
        match (op, op.relabelled(&wires)) {
            (Op::Entangle([a, b], _), Op::Entangle(pair, axes))
                if folded.peek() == Some(&index) =>
            {
                folded.next();
                entangle_and_swap(&mut paid, pair.map(usize::from), axes);
                wires.swap(a.into(), b.into());
            }
            (_, moved) => paid.ops.push(moved),
        }
    }
    let left: Vec<u16> =
        inverse_permutation(&wires).iter().map(|&q| destinations[usize::from(q)]).collect();
    let mut swaps = Sketch::new(sketch.qubits);
    swaps.permute(&left);
    paid.append(&swaps.swaps_spelled_out());
    *sketch = paid;
}

/// CX and then SWAP is two CX.
fn entangle_and_swap(sketch: &mut Sketch, [a, b]: [usize; 2], [p, q]: [Axis; 2]) {
    let (to_control, to_target) = (Frame::taking(p, Axis::Z), Frame::taking(q, Axis::X));
    sketch.local(a, to_control);
    sketch.local(b, to_target);
    sketch.cx(b, a);
    sketch.cx(a, b);
    sketch.local(a, to_target.inverse());
    sketch.local(b, to_control.inverse());
}

/// Numbers the cycles of a permutation, and returns how many swaps it takes.
fn label_cycles(permutation: &[u16], labels: &mut [u16]) -> usize {
    labels.fill(u16::MAX);
    let mut swaps = permutation.len();
    for start in 0..permutation.len() {
        swaps -= usize::from(labels[start] == u16::MAX);
        let mut at = start;
        while labels[at] == u16::MAX {
            labels[at] = start as u16;
            at = permutation[at].into();
        }
    }
    swaps
}

/// The positions of the gates that take a swap.
///
/// A swap helps if it splits a cycle of the permutation still owed. This is a depth-first search
/// for the longest series of such swaps, within a fixed amount of work.
fn choose_folds(ops: &[Op], destinations: Vec<u16>) -> Vec<usize> {
    const WORK: usize = 20_000;
    // owed[w] is the qubit whose state must come to stand where that of qubit w stands now.
    let mut owed = inverse_permutation(&destinations);
    let mut labels = vec![0; owed.len()];
    let needed = label_cycles(&owed, &mut labels);
    let (mut path, mut best) = (Vec::<(usize, [usize; 2])>::new(), Vec::new());
    let (mut from, mut work) = (0, 0);
    loop {
        let next = ops.iter().enumerate().skip(from).find_map(|(index, op)| {
            let Op::Entangle(pair, _) = op else { return None };
            let [a, b] = pair.map(usize::from);
            (labels[a] == labels[b]).then_some((index, [a, b]))
        });
        work += next.map_or(ops.len(), |(index, _)| index) - from + owed.len();
        let (index, [a, b]) = if let Some(step) = next {
            path.push(step);
            step
        } else {
            if path.len() > best.len() {
                best = path.iter().map(|&(index, _)| index).collect();
            }
            match path.pop() {
                Some(step) if best.len() < needed && work < WORK => step,
                _ => return best,
            }
        };
        owed.swap(a, b);
        label_cycles(&owed, &mut labels);
        from = index + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_beside_a_gate_costs_one_more_and_alone_three() {
        for (entangled, gates) in [([0, 1], 2), ([1, 2], 4)] {
            let mut sketch = Sketch::new(3);
            sketch.entangle(entangled[0], entangled[1], [Axis::Y, Axis::Z]);
            sketch.local(0, Frame::S);
            sketch.permute(&[1, 0, 2]);
            let paid = settle_swaps(sketch.clone(), false);
            assert_eq!((paid.cost().entangling, paid.cost().swaps), (gates, 0));
            assert_eq!(paid.tableau(), sketch.tableau());
        }
    }

    #[test]
    fn a_long_cycle_folds_into_a_ladder() {
        let mut sketch = Sketch::new(6);
        (0..5).for_each(|qubit| sketch.cx(qubit, qubit + 1));
        sketch.permute(&[1, 2, 3, 4, 5, 0]);
        let paid = settle_swaps(sketch.clone(), false);
        assert!(paid.cost().entangling < sketch.cost().cx_count());
        assert_eq!(paid.tableau(), sketch.tableau());
    }
}
