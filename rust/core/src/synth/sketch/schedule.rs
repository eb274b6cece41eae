//! Reorders commuting gates so that the circuit has fewer layers.
//!
//! With the one-qubit gates moved aside, an entangler has an axis on each of its qubits, and those
//! that follow one another on a qubit with the same axis commute there. Each gate in turn takes the
//! first layer that is free on both its qubits, after all that it may not pass. The same is then
//! done from the other end. No pass makes a circuit deeper.

use smallvec::SmallVec;

use super::{Op, Sketch};
use crate::clifford::Axis;
use crate::gf2::bits;

/// The gates on one qubit since its axis last changed.
#[derive(Clone)]
struct Run {
    axis: Axis,
    /// The first layer after the run before, and after this one.
    floor: usize,
    end: usize,
    /// The layers taken, counted from `floor`.
    taken: SmallVec<[u64; 2]>,
}

/// Sorts the entanglers by their new layers, last layer first.
fn pass(ops: &[Op], qubits: usize) -> Vec<Op> {
    let mut runs = vec![Run { axis: Axis(0), floor: 0, end: 0, taken: SmallVec::new() }; qubits];
    let (mut layers, mut sizes) = (Vec::with_capacity(ops.len()), Vec::<usize>::new());
    for op in ops {
        let Op::Entangle(pair, axes) = *op else { unreachable!("only entanglers are scheduled") };
        let pair = pair.map(usize::from);
        for (qubit, axis) in pair.into_iter().zip(axes) {
            let run = &mut runs[qubit];
            if std::mem::replace(&mut run.axis, axis) != axis {
                run.floor = run.end;
                run.taken.clear();
            }
        }
        let [a, b] = pair.map(|qubit| &runs[qubit]);
        let mut layer = a.floor.max(b.floor);
        loop {
            let taken =
                bits::word_at(&a.taken, layer - a.floor) | bits::word_at(&b.taken, layer - b.floor);
            layer += taken.trailing_ones() as usize;
            if taken != u64::MAX {
                break;
            }
        }
        for qubit in pair {
            let run = &mut runs[qubit];
            run.end = run.end.max(layer + 1);
            while run.taken.len() <= (layer - run.floor) / 64 {
                run.taken.push(0);
            }
            bits::flip(&mut run.taken, layer - run.floor);
        }
        sizes.resize(sizes.len().max(layer + 1), 0);
        sizes[layer] += 1;
        layers.push(layer as u32);
    }
    let mut end = ops.len();
    sizes.iter_mut().for_each(|size| (*size, end) = (end, end - *size));
    let mut sorted = ops.to_vec();
    for (&op, layer) in ops.iter().zip(layers) {
        sizes[layer as usize] -= 1;
        sorted[sizes[layer as usize]] = op;
    }
    sorted
}

/// Each sweep is one pass forwards and one backwards. A sketch with a swap
/// before another gate is left as it is.
pub fn schedule(sketch: &mut Sketch, sweeps: usize) {
    let is_swap = |op: &Op| matches!(op, Op::Swap(..));
    if !sketch.ops.iter().skip_while(|op| !is_swap(op)).all(is_swap) {
        return;
    }
    sketch.defer_locals();
    let count = sketch.ops.partition_point(|op| matches!(op, Op::Entangle(..)));
    for _ in 0..sweeps {
        let ordered = pass(&pass(&sketch.ops[..count], sketch.qubits), sketch.qubits);
        sketch.ops[..count].copy_from_slice(&ordered);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::Frame;
    use crate::synth::matrix::block::ENTANGLERS;

    #[test]
    fn a_chain_of_cz_takes_two_layers_and_one_of_cx_stays() {
        for (axes, depth) in [([Axis::Z; 2], 2), ([Axis::Z, Axis::X], 9)] {
            let mut sketch = Sketch::new(10);
            (0..9).for_each(|qubit| sketch.entangle(qubit, qubit + 1, axes));
            schedule(&mut sketch, 1);
            assert_eq!(sketch.cost().depth, depth);
        }
    }

    #[test]
    fn the_clifford_is_kept_and_no_layer_added() {
        for seed in 0..50 {
            let mut sketch = Sketch::new(5);
            for draw in (0..200).map(|i| bits::mix(1000 * seed + i) as usize) {
                let a = draw % 5;
                sketch.entangle(
                    a,
                    (a + 1 + draw / 5 % 4) % 5,
                    ENTANGLERS[draw / 20 % (1 + seed as usize % 9)],
                );
                sketch.local(a, if draw / 200 % 8 == 0 { Frame::S } else { Frame::IDENTITY });
            }
            let mut scheduled = sketch.clone();
            schedule(&mut scheduled, 2);
            assert_eq!(scheduled.tableau(), sketch.tableau());
            assert!(scheduled.cost().depth <= sketch.cost().depth);
        }
    }
}
