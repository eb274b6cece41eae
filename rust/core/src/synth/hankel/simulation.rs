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

/// Up to here this makes a circuit 1.5 to 3 times as quickly as `signs`, which gives the same one.
/// The rows of X and those of Z then share a word.
pub const MAX_QUBITS: usize = 32;

/// The rows of a tableau. Every word has a bit for each.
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
        let ((axis, wires), sequence) = (layer.split.wires(), &layer.sequence[..2]);
        let (read, mut entries, mut sums) = (usize::from(axis == Axis::X), [[0; N]; 2], [0; N]);
        let (entries, mut turns) =
            (entries.as_flattened_mut(), layer.split.packed_turns(sequence, layer.leaves));
        for (run, &word) in entries.chunks_mut(64).zip(sequence) {
            run.iter_mut().enumerate().for_each(|(k, entry)| *entry = bits::mask(word >> k));
        }
        for (j, &wire) in wires[..wires.len().min(N)].iter().enumerate() {
            // So far `sums[j]` holds the wires before this one with which it has a CZ.
            let column = self.column(wire)[read];
            self.turn(column & entries[2 * j], column & (sums[j] ^ bits::mask(turns as u64 >> 1)));
            turns >>= 2;
            for i in 0..N {
                sums[i] ^= column & entries[i + j];
            }
        }
        for (&wire, &sum) in wires.iter().zip(&sums) {
            self.column(wire)[1 - read] ^= sum;
        }
    }
}

/// The signs of these `rows` after the CNOTs and swaps of `start`, the `factors` and a Pauli.
fn signs(rows: &mut Rows, start: &Sketch, factors: &Factors, pauli: &[u64]) -> u64 {
    vectorized!({
        let m = start.qubits.min(MAX_QUBITS);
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
            let crossed = x & bits::mask(pauli[1] >> qubit) ^ z & bits::mask(pauli[0] >> qubit);
            rows.turn(x & z, x & z ^ crossed);
        }
        rows.phases[1]
    })
}

/// Where the element's signs differ from those of `start`, its `factors` and then the Pauli
/// `after`.
pub fn wrong_signs(
    element: Element<'_>,
    start: &Sketch,
    factors: &Factors,
    after: &[u64],
) -> [u64; 2] {
    let mut rows = Rows { columns: [[0; 2]; MAX_QUBITS], phases: [0; 2] };
    (0..start.qubits).for_each(|qubit| rows.columns[qubit] = [1 << qubit, 1 << 32 << qubit]);
    let found = signs(&mut rows, start, factors, after);
    [found & bits::tail_mask(32) ^ element.signs()[0], found >> 32 ^ element.signs()[1]]
}
