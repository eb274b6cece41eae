//! The signs of a product of Hankel layers on few qubits, by simulating a whole layer at a time.
//!
//! Each row of the tableau is i^f X^x Z^z. In this form a CNOT leaves f alone, and a layer along Z
//! adds to it the layer's quarter turns on the state x.

use super::factors::{Factors, Layer};
use crate::clifford::Axis;
use crate::cpu::vectorized;
use crate::design::Element;
use crate::gf2::bits;
use crate::synth::sketch::{Entangler, Op, Sketch};

/// Up to here all rows fit in a word, and this is quicker than `signs`. Both give the same circuit.
pub const MAX_QUBITS: usize = 32;

/// Every word has a bit for each row.
struct Rows {
    /// By qubit, x and z.
    columns: [[u64; 2]; MAX_QUBITS],
    /// The low and the high bit of f.
    phases: [u64; 2],
}

impl Rows {
    #[inline(always)]
    fn column(&mut self, qubit: u16) -> &mut [u64; 2] {
        &mut self.columns[usize::from(qubit) % MAX_QUBITS]
    }

    /// A CX, whose control has the axis Z.
    #[inline(always)]
    fn cx(&mut self, ([a, b], axes): Entangler) {
        let [control, target] = if axes[0] == Axis::Z { [a, b] } else { [b, a] };
        self.column(target)[0] ^= self.column(control)[0];
        self.column(control)[1] ^= self.column(target)[1];
    }

    /// Adds one quarter turn to some rows, and two to others.
    #[inline(always)]
    fn turn(&mut self, once: u64, twice: u64) {
        self.phases = [self.phases[0] ^ once, self.phases[1] ^ twice ^ self.phases[0] & once];
    }

    /// The layer without its convolutions, on at most `N` wires.
    #[inline(always)]
    fn apply<const N: usize>(&mut self, layer: &Layer) {
        let ((axis, wires), turns) =
            (layer.split.wires(), layer.split.packed_turns(layer.sequence[0], layer.leaves));
        let (read, mut entries, mut sums) = (usize::from(axis == Axis::X), [[0; N]; 2], [0; N]);
        let (entries, sequence) = (entries.as_flattened_mut(), layer.sequence[0]);
        for (k, entry) in entries.iter_mut().enumerate() {
            *entry = bits::mask(sequence >> k);
        }
        for (j, &wire) in wires[..wires.len().min(N)].iter().enumerate() {
            // So far `sums[j]` holds the wires before this one with which it has a CZ.
            let own = self.column(wire)[read];
            self.turn(own & entries[2 * j], own & (sums[j] ^ bits::mask(turns >> 2 * j + 1)));
            for i in 0..N {
                sums[i] ^= own & entries[i + j];
            }
        }
        for (&wire, &sum) in wires.iter().zip(&sums) {
            self.column(wire)[1 - read] ^= sum;
        }
    }
}

/// Where the element's signs differ from those of the CNOTs and swaps of `start`, its `factors` and
/// then the Pauli `after`.
pub fn wrong_signs(
    element: Element<'_>,
    start: &Sketch,
    factors: &Factors,
    after: &[u64],
) -> [u64; 2] {
    let m = start.qubits.min(MAX_QUBITS);
    vectorized!({
        let mut rows = Rows { columns: [[0; 2]; MAX_QUBITS], phases: [0; 2] };
        (0..m).for_each(|qubit| rows.columns[qubit] = [1 << qubit, 1 << MAX_QUBITS + qubit]);
        for &op in &start.ops {
            match op {
                Op::Entangle(qubits, axes) => rows.cx((qubits, axes)),
                Op::Swap(a, b) => rows.columns.swap(a.into(), b.into()),
                Op::Local(..) => unreachable!("a Frobenius map is linear"),
            }
        }
        for layer in factors.layers() {
            layer.convolution.iter().for_each(|&gate| rows.cx(gate));
            match m {
                ..=8 => rows.apply::<8>(&layer),
                9..=16 => rows.apply::<16>(&layer),
                _ => rows.apply::<MAX_QUBITS>(&layer),
            }
            layer.convolution.iter().rev().for_each(|&gate| rows.cx(gate));
        }
        for qubit in 0..m {
            // A Y has an i in itself, so three more quarter turns leave the sign.
            let [x, z] = rows.columns[qubit];
            let crossed = x & bits::mask(after[1] >> qubit) ^ z & bits::mask(after[0] >> qubit);
            rows.turn(x & z, x & z ^ crossed);
        }
        let (own, wanted) = (rows.phases[1], element.signs());
        [own & bits::tail_mask(MAX_QUBITS) ^ wanted[0], own >> MAX_QUBITS ^ wanted[1]]
    })
}
