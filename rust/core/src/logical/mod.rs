//! Physical circuits for logical Cliffords on a stabilizer code.

mod decoder;
mod encoding;
mod gauge;
mod lift;
mod operators;
mod transversal;

pub use self::decoder::least_weight_errors;
pub use self::lift::Compiler;
pub use self::operators::find_logicals;

use self::encoding::{Decoder, Exposure};
use self::transversal::Symmetries;
use crate::clifford::{Quadrant, Tableau, anticommute};
use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, Words, bits};
use crate::once::Once;
use crate::synth::sketch::Sketch;
use crate::{Result, ensure, invalid};

/// An [[n, k]] code, as a Clifford that encodes the first k qubits while the others are |0>.
pub struct Code {
    logical: usize,
    /// Takes X_j and Z_j to the logical operators, and the ancillas' Z to the stabilizers.
    encoding: Tableau,
    decoding: Tableau,
    exposure: Once<Exposure>,
    encoder: Once<Sketch>,
    decoder: Once<Option<Decoder>>,
    symmetries: Once<Symmetries>,
}

impl Code {
    /// The rows are k logical X, k logical Z and the independent stabilizers, as `[x | z | sign]`.
    pub fn new(operators: &BitMatrix, logical: usize) -> Result<Self> {
        let n = operators.num_cols() / 2;
        ensure!(operators.num_rows() == n + logical, "a code needs n + k independent operators");
        let (count, stabilizers) = (n + logical, n - logical);
        let [x, z] = [0, n].map(|left| operators.block(0, left, count, n));
        // A destabilizer anticommutes with its own stabilizer alone.
        let wanted = BitMatrix::from_rows(count, stabilizers, |i, row| {
            if let Some(stabilizer) = i.checked_sub(2 * logical) {
                bits::flip(row, stabilizer);
            }
        });
        let destabilizers = z.beside(&x).solve(&wanted);
        let destabilizers =
            destabilizers.ok_or_else(|| invalid!("the operators are dependent"))?.transpose();

        let mut encoding = Tableau::blank(n);
        for row in 0..2 * n {
            let (source, index) = match row {
                _ if row < logical => (operators, row),
                _ if row < n => (&destabilizers, row - logical),
                _ => (operators, row - n + logical),
            };
            let halves = [0, n].map(|left| bits::window(source.row(index), left, n));
            encoding.row_mut(row).copy_from_slice(&halves.concat());
            encoding.flip_sign_if(row, !(logical..n).contains(&row) && operators.get(index, 2 * n));
        }
        vectorized!(for later in logical..n {
            for earlier in logical..later {
                if anticommute(encoding.row(earlier), encoding.row(later)) {
                    encoding.add_row(later, n + earlier);
                }
            }
        });
        let decoding = encoding.inverse();
        let (exposure, encoder, symmetries) = (Once::new(), Once::new(), Once::new());
        Ok(Self {
            logical,
            encoding,
            decoding,
            exposure,
            encoder,
            decoder: Once::new(),
            symmetries,
        })
    }

    pub fn encoding(&self) -> &Tableau {
        &self.encoding
    }

    pub fn physical_qubits(&self) -> usize {
        self.encoding.qubits()
    }

    /// The free entries of a symmetric matrix on the ancillas, in the order of a choice's bits.
    fn free_entries(&self) -> impl Iterator<Item = (usize, usize)> {
        let k = self.logical;
        (k..self.physical_qubits()).flat_map(move |j| (k..=j).map(move |i| (i, j)))
    }

    /// The number of free entries.
    pub fn solution_bits(&self) -> usize {
        let stabilizers = self.physical_qubits() - self.logical;
        stabilizers * (stabilizers + 1) / 2
    }

    /// One of the Cliffords that fix each stabilizer and act as `gate` on the logical operators.
    ///
    /// Decoded, it is `gate` beside T_P on the ancillas, and `choice` holds the entries of P.
    pub fn solution(&self, gate: &Tableau, choice: &[u64]) -> Tableau {
        let mut decoded = gate.resized(self.physical_qubits());
        for (bit, (i, j)) in self.free_entries().enumerate().take(64 * choice.len()) {
            let set = bits::get(choice, bit);
            bits::flip_if(decoded.part_mut(Quadrant::XToZ, i), j, set);
            bits::flip_if(decoded.part_mut(Quadrant::XToZ, j), i, set && i != j);
        }
        self.decoding.then(&decoded).then(&self.encoding)
    }

    /// The choice that gives `physical`, if it is a solution.
    pub fn solution_choice(&self, physical: &Tableau) -> Words {
        let decoded = self.decoded(physical);
        let mut choice = bits::zeros(bits::words_for(self.solution_bits()));
        for (bit, (i, j)) in self.free_entries().enumerate() {
            bits::flip_if(&mut choice, bit, bits::get(decoded.part(Quadrant::XToZ, i), j));
        }
        choice
    }

    fn decoded(&self, physical: &Tableau) -> Tableau {
        self.encoding.then(physical).then(&self.decoding)
    }

    /// Whether this ancilla's stabilizer goes to a member of the group, up to sign.
    fn maps_into_group(&self, decoded: &Tableau, ancilla: usize) -> bool {
        bits::is_zero(decoded.part(Quadrant::ZToX, ancilla))
            && bits::ones(decoded.part(Quadrant::ZToZ, ancilla)).all(|qubit| qubit >= self.logical)
    }

    /// What a physical Clifford does to the logical qubits, if it keeps the code space.
    pub fn logical_action(&self, physical: &Tableau) -> Option<Tableau> {
        let (n, k, decoded) = (self.physical_qubits(), self.logical, self.decoded(physical));
        let keeps =
            |ancilla| self.maps_into_group(&decoded, ancilla) && !decoded.is_negative(n + ancilla);
        (k..n).all(keeps).then(|| decoded.resized(k))
    }
}
