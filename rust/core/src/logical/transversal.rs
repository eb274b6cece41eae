//! Logical gates that one-qubit gates alone can do.
//!
//! Take a 2 × 2 matrix for each qubit, invertible or not. Those choices that keep the stabilizers
//! and their normalizer form an algebra, so the ones that act as a given gate solve a linear
//! system. If x is a solution, so is x⁷ + x⁶ + 1, which is x with the identity in place of each
//! singular matrix. So the system is solvable exactly when the gate is transversal.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Code;
use crate::clifford::{Axis, Frame, Quadrant, Tableau, anticommute};
use crate::gf2::{BitMatrix, Words, bits};
use crate::synth::sketch::Sketch;

/// The system takes cubic time to set up.
const MAX_QUBITS: usize = 1024;
/// A random equation is new with probability 1/4 or more, as long as any is.
const PATIENCE: usize = 128;

/// A code's system, solved for every gate at once.
pub struct Symmetries {
    /// Pairs of logical Paulis: does the gate's image of the first anticommute with the second?
    questions: Vec<[Words; 2]>,
    /// For each question, what the answer yes adds to the solution.
    terms: BitMatrix,
}

/// Independent equations, as they were given and in echelon form with their pivots.
#[derive(Default)]
struct Equations {
    given: Vec<Words>,
    reduced: Vec<(usize, Words)>,
}

impl Equations {
    fn add_if_new(&mut self, equation: Words) -> bool {
        let mut rest = equation.clone();
        for (pivot, row) in &self.reduced {
            if bits::get(&rest, *pivot) {
                bits::xor_into(&mut rest, row);
            }
        }
        let Some(pivot) = bits::highest(&rest) else { return false };
        self.reduced.push((pivot, rest));
        self.given.push(equation);
        true
    }
}

/// Whether u's image anticommutes with v, as a form in the unknowns, ordered as `Quadrant`.
fn equation(u: &[u64], v: &[u64]) -> Words {
    let ((ux, uz), (vx, vz)) = (u.split_at(u.len() / 2), v.split_at(v.len() / 2));
    let halves = [(ux, vz), (ux, vx), (uz, vz), (uz, vx)];
    halves.iter().flat_map(|(a, b)| a.iter().zip(*b).map(|(a, b)| a & b)).collect()
}

impl Code {
    fn symmetries(&self) -> Symmetries {
        let (n, k, words) = (self.physical_qubits(), self.logical, self.encoding.words());
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        // A decoded member of the normalizer, or of the stabilizer group.
        let mut member = |is_stabilizer: bool| {
            let mut pauli = bits::zeros(2 * words);
            let (xs, zs) = if is_stabilizer { (0..0, k..n) } else { (0..k, 0..n) };
            for bit in xs.chain(zs.map(|qubit| 64 * words + qubit)) {
                bits::flip_if(&mut pauli, bit, rng.next_u32() & 1 == 1);
            }
            pauli
        };
        let logical_part = |pauli: &Words| -> Words {
            [0, 64 * words].iter().flat_map(|&left| bits::window(pauli, left, k)).collect()
        };
        let (mut equations, mut questions) = (Equations::default(), Vec::new());
        for kinds in [[true, false], [false, true], [false, false]] {
            let mut misses = 0;
            while misses < PATIENCE {
                let pair = kinds.map(&mut member);
                let [u, v] = pair.each_ref().map(|pauli| self.encoding.conjugate(pauli).0);
                let is_new = equations.add_if_new(equation(&u, &v));
                misses = if is_new { 0 } else { misses + 1 };
                if is_new && kinds == [false; 2] {
                    questions.push(pair.each_ref().map(logical_part));
                }
            }
        }
        let (rows, asked) = (equations.given.len(), questions.len());
        let system = BitMatrix::from_rows(rows, 256 * words, |i, row| {
            row.copy_from_slice(&equations.given[i]);
        });
        let answers = BitMatrix::from_rows(rows, asked, |i, row| {
            if let Some(question) = (i + asked).checked_sub(rows) {
                bits::flip(row, question);
            }
        });
        let terms = system.solve(&answers).expect("the equations are independent").transpose();
        Symmetries { questions, terms }
    }

    /// One-qubit gates that act as `gate` up to signs, if there are any.
    pub(super) fn transversal(&self, gate: &Tableau) -> Option<Sketch> {
        let (n, k, words) = (self.physical_qubits(), self.logical, self.encoding.words());
        if n > MAX_QUBITS {
            return None;
        }
        let Symmetries { questions, terms } = self.symmetries.get_or_init(|| self.symmetries());
        let mut solution = bits::zeros(4 * words);
        for (index, [u, v]) in questions.iter().enumerate() {
            if anticommute(&gate.conjugate(u).0, v) {
                bits::xor_into(&mut solution, terms.row(index));
            }
        }
        let (mut sketch, mut physical) = (Sketch::new(n), Tableau::blank(n));
        for qubit in 0..n {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| bits::get(&solution, 64 * words * i + qubit));
            let entries = if a & d ^ b & c { [a, b, c, d] } else { [true, false, false, true] };
            for (quadrant, entry) in Quadrant::ALL.into_iter().zip(entries) {
                bits::flip_if(physical.part_mut(quadrant, qubit), qubit, entry);
            }
            let [a, b, c, d] = entries.map(u8::from);
            sketch.local(qubit, Frame::from_images(Axis(a | b << 1), Axis(c | d << 1)));
        }
        // The questions suffice only for a gate that is transversal, so check the answer.
        let decoded = self.decoded(&physical);
        let keeps_code = (k..n).all(|ancilla| self.maps_into_group(&decoded, ancilla));
        let action = decoded.resized(k);
        (keeps_code && (0..2 * k).all(|row| action.row(row) == gate.row(row))).then_some(sketch)
    }
}
