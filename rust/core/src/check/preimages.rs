//! Signed Paulis, and the preimages C†XC and C†ZC of each qubit under the gates so far.

use crate::circuit::{CX, CZ, Gate, SWAP};

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    X,
    Y,
    Z,
}

/// A one-qubit Clifford G as G†XG and G†ZG, where ±1 is ±X, ±2 is ±Y and ±3 is ±Z.
pub type Turn = [i8; 2];

/// By kind of gate, from Stim's definitions of their names.
#[rustfmt::skip]
const TURNS: [Turn; CX as usize] = [
    [1, 3], [-1, 3], [1, -3], [-1, -3],
    [3, 1], [3, -1], [-3, 1], [-3, -1],
    [-2, 3], [2, 3], [2, -3], [-2, -3],
    [1, -2], [-1, 2], [1, 2], [-1, -2],
    [3, 2], [3, -2], [-3, -2], [-3, 2],
    [2, 1], [-2, -1], [-2, 1], [2, -1],
];

/// The operator i^quarters X^x Z^z. Each word has the x and the z bits of 64 qubits.
#[derive(Clone, PartialEq)]
pub struct Pauli {
    quarters: u8,
    words: Vec<[u64; 2]>,
}

impl Pauli {
    pub fn single(qubits: usize, qubit: usize, axis: Axis) -> Self {
        let mut words = vec![[0; 2]; qubits.div_ceil(64)];
        words[qubit / 64] =
            [Axis::Z, Axis::X].map(|other| u64::from(axis != other) << (qubit % 64));
        Self { quarters: (axis == Axis::Y).into(), words }
    }

    fn times_i(&mut self, count: u8) {
        self.quarters = (self.quarters + count) % 4;
    }

    /// Multiplies by `other` on the right. Each of our Zs passes one of its Xs with a minus sign.
    pub fn multiply(&mut self, other: &Self) {
        let mut passed = 0;
        for ([x, z], [other_x, other_z]) in self.words.iter_mut().zip(&other.words) {
            passed ^= *z & other_x;
            *x ^= other_x;
            *z ^= other_z;
        }
        self.times_i(other.quarters + 2 * (passed.count_ones() % 2) as u8);
    }

    pub fn negated(mut self) -> Self {
        self.times_i(2);
        self
    }

    /// A test of whether other Paulis anticommute with it, which reads only the words that it uses.
    fn anticommutes(&self) -> impl Fn(&Self) -> bool + use<> {
        let used: Vec<_> =
            (0..).zip(self.words.clone()).filter(|(_, word)| *word != [0; 2]).collect();
        move |other| {
            let crossed =
                |&(at, [x, z]): &(usize, [u64; 2])| x & other.words[at][1] ^ z & other.words[at][0];
            let crossings = used.iter().map(crossed).fold(0, |all, word| all ^ word);
            crossings != 0 && crossings.count_ones() % 2 == 1
        }
    }

    /// The first qubit of this set on which it has X or Y.
    pub fn first_flip(&self, set: &[u64]) -> Option<usize> {
        first_bit(self.words.iter().zip(set).map(|([x, _], set)| x & set))
    }

    /// The first qubit on which it acts, and with which Pauli.
    pub fn first_factor(&self) -> (usize, Axis) {
        let qubit = first_bit(self.words.iter().map(|[x, z]| x | z)).expect("it is not I");
        match self.words[qubit / 64].map(|word| word >> (qubit % 64) & 1) {
            [1, 0] => (qubit, Axis::X),
            [1, 1] => (qubit, Axis::Y),
            _ => (qubit, Axis::Z),
        }
    }

    pub fn drop_z(&mut self, set: &[u64]) {
        self.words.iter_mut().zip(set).for_each(|([_, z], set)| *z &= !set);
    }

    /// Whether the two differ at most by Zs on qubits of this set.
    pub fn equals_but_for_z(&self, other: &Self, set: &[u64]) -> bool {
        let mut words = self.words.iter().zip(&other.words).zip(set);
        self.quarters == other.quarters
            && words.all(|((a, b), set)| a[0] == b[0] && (a[1] ^ b[1]) & !set == 0)
    }
}

fn first_bit(words: impl Iterator<Item = u64>) -> Option<usize> {
    let (at, word) = words.enumerate().find(|&(_, word)| word != 0)?;
    Some(64 * at + word.trailing_zeros() as usize)
}

/// For each wire, the preimage of X and that of Z.
pub struct Preimages(Vec<[Pauli; 2]>);

impl Preimages {
    pub fn new(qubits: usize) -> Self {
        let pair = |qubit| [Axis::X, Axis::Z].map(|axis| Pauli::single(qubits, qubit, axis));
        Self((0..qubits).map(pair).collect())
    }

    pub fn qubits(&self) -> usize {
        self.0.len()
    }

    /// For X or Z.
    pub fn of(&self, wire: usize, axis: Axis) -> &Pauli {
        &self.0[wire][usize::from(axis == Axis::Z)]
    }

    /// Those of X, Y = iXZ and Z.
    pub fn of_each_axis(&self, wire: usize) -> [Pauli; 3] {
        let [x, z] = self.0[wire].clone();
        let mut y = x.clone();
        y.multiply(&z);
        y.times_i(1);
        [x, y, z]
    }

    /// Adds a one-qubit Clifford at the end.
    pub fn turn(&mut self, wire: usize, turn: Turn) {
        let [x, z] = &mut self.0[wire];
        // Y = iXZ = -iZX takes the place of the one that is not needed.
        let axes = turn.map(i8::abs);
        if !axes.contains(&1) {
            x.multiply(z);
            x.times_i(1);
        } else if !axes.contains(&3) {
            z.multiply(x);
            z.times_i(3);
        }
        if axes[0] > axes[1] {
            std::mem::swap(x, z);
        }
        x.times_i(2 * u8::from(turn[0] < 0));
        z.times_i(2 * u8::from(turn[1] < 0));
    }

    /// Adds a gate at the end, with each of its qubits q on `wire(q)`.
    pub fn apply(&mut self, gate: Gate, wire: impl Fn(usize) -> usize) {
        if let Some(&turn) = TURNS.get(usize::from(gate.kind())) {
            return self.turn(wire(gate.first()), turn);
        }
        let wires = [wire(gate.first()), wire(gate.second())];
        let [a, b] = self.0.get_disjoint_mut(wires).expect("two different wires");
        match gate.kind() {
            CX => {
                a[0].multiply(&b[0]);
                b[1].multiply(&a[1]);
            }
            CZ => {
                a[0].multiply(&b[1]);
                b[0].multiply(&a[1]);
            }
            SWAP => std::mem::swap(a, b),
            kind => unreachable!("no gate has the kind {kind}"),
        }
    }

    /// Adds a Clifford at the start that takes `from` to `to`, and does nothing where `control` is
    /// +1. Both must anticommute with `control`.
    ///
    /// It applies K = `to` · `from` where `control` is -1. Conjugating by that multiplies a Pauli by
    /// `control` if it anticommutes with K, and by K if it anticommutes with `control`.
    pub fn carry(&mut self, from: &Pauli, to: &Pauli, control: &Pauli) {
        if from == to {
            return;
        }
        let mut product = to.clone();
        product.multiply(from);
        // K† = -K if the two anticommute.
        let is_skew = from.anticommutes()(to);
        let (crosses_product, crosses_control) = (product.anticommutes(), control.anticommutes());
        for pauli in self.0.as_flattened_mut() {
            let mut gains_control = crosses_product(pauli);
            if crosses_control(pauli) {
                gains_control ^= is_skew;
                pauli.multiply(&product);
                pauli.times_i(2 * u8::from(is_skew != gains_control));
            }
            if gains_control {
                pauli.multiply(control);
            }
        }
    }

    /// Carries the preimage of this Pauli on this wire.
    pub fn steer(&mut self, wire: usize, axis: Axis, to: &Pauli, control: &Pauli) {
        self.carry(&self.of(wire, axis).clone(), to, control);
    }
}
