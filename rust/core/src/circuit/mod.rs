//! Circuits of one-qubit Cliffords, CX, CZ and SWAP.

mod columns;
mod gate;
pub mod noisy;
mod phase;
mod printer;
mod stim;
pub mod text;

pub use columns::Columns;
pub use gate::{Action, CX, CZ, GATE_NAMES, Gate, SWAP};
pub(crate) use gate::{inverse_kind, negates, product_kind};
pub use phase::relative_phase;
pub use printer::Printer;

use crate::clifford::Tableau;
use crate::{Job, MAX_QUBITS, Result, ensure};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Circuit {
    qubits: usize,
    gates: Box<[Gate]>,
}

/// What a circuit costs in two-qubit gates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub entangling: u64,
    pub swaps: u64,
    pub depth: u64,
}

impl Cost {
    pub fn cx_count(self) -> u64 {
        self.entangling + 3 * self.swaps
    }

    /// The depth of `of`, with each swap taken as a relabelling.
    pub fn entangling_depth(
        qubits: usize,
        pairs: impl Iterator<Item = (usize, usize, bool)>,
    ) -> u64 {
        let mut wires: Vec<usize> = (0..qubits).collect();
        let entangling = pairs.filter_map(|(a, b, is_swap)| {
            if is_swap {
                wires.swap(a, b);
            }
            (!is_swap).then(|| (wires[a], wires[b], false))
        });
        Self::of(qubits, entangling).depth
    }

    /// The cost of these pairs of qubits, each marked as a swap or not, scheduled early.
    #[inline(always)]
    pub fn of(qubits: usize, pairs: impl Iterator<Item = (usize, usize, bool)>) -> Self {
        let (mut cost, mut busy_until) = (Self::default(), vec![0; qubits]);
        for (a, b, is_swap) in pairs {
            let layer = busy_until[a].max(busy_until[b]) + 1;
            (busy_until[a], busy_until[b]) = (layer, layer);
            cost.swaps += u64::from(is_swap);
            cost.entangling += u64::from(!is_swap);
        }
        cost.depth = busy_until.into_iter().max().unwrap_or(0);
        cost
    }
}

impl Circuit {
    /// Copies the gates, so that a stored circuit holds no spare capacity.
    pub(crate) fn new(qubits: usize, gates: &[Gate]) -> Result<Self> {
        let mut exact = Vec::new();
        exact.try_reserve_exact(gates.len())?;
        exact.extend_from_slice(gates);
        Ok(Self::from_vec(qubits, exact))
    }

    pub(crate) fn from_vec(qubits: usize, gates: Vec<Gate>) -> Self {
        Self { qubits, gates: gates.into() }
    }

    /// Reads what `to_bytes` wrote.
    pub fn from_bytes(qubits: usize, bytes: &[u8]) -> Result<Self> {
        let (codes, rest) = bytes.as_chunks();
        ensure!(rest.is_empty(), "the list of gates is cut short");
        let gates: Vec<Gate> = codes.iter().map(|&code| Gate(u32::from_le_bytes(code))).collect();
        Self::checked(qubits, &gates)
    }

    /// Joins parts, each of which is the codes of some gates and the qubit for each of theirs.
    pub fn joined(qubits: usize, parts: &[(Vec<u32>, Vec<u16>)]) -> Result<Self> {
        let mut gates = Vec::new();
        for (codes, wires) in parts {
            let is_placed = |gate: &Gate| gate.first().max(gate.second()) < wires.len();
            ensure!(codes.iter().all(|&code| is_placed(&Gate(code))), "a gate has too few qubits");
            gates.try_reserve(codes.len())?;
            gates.extend(codes.iter().map(|&code| Gate(code).relabelled(wires)));
        }
        Self::checked(qubits, &gates)
    }

    /// Each circuit on qubits of its own, in order.
    pub fn side_by_side<'a>(parts: impl Iterator<Item = &'a Self>) -> Result<Self> {
        let (mut qubits, mut gates) = (0, Vec::new());
        for part in parts {
            ensure!(
                qubits + part.qubits <= MAX_QUBITS,
                "a circuit has at most {MAX_QUBITS} qubits"
            );
            let wires: Vec<u16> = (qubits..qubits + part.qubits).map(|q| q as u16).collect();
            gates.try_reserve(part.gates.len())?;
            gates.extend(part.gates.iter().map(|gate| gate.relabelled(&wires)));
            qubits += part.qubits;
        }
        Self::checked(qubits, &gates)
    }

    fn checked(qubits: usize, gates: &[Gate]) -> Result<Self> {
        ensure!(
            (1..=MAX_QUBITS).contains(&qubits),
            "a circuit has 1 to {MAX_QUBITS} qubits, got {qubits}"
        );
        for (index, gate) in gates.iter().enumerate() {
            let (a, b) = (gate.first(), gate.second());
            let paired = if gate.is_local() { b == 0 } else { a != b };
            let valid = gate.kind() <= SWAP && a.max(b) < qubits && paired;
            ensure!(valid, "gate {index} is not a gate on {qubits} qubits");
        }
        Self::new(qubits, gates)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.gates.iter().flat_map(|gate| gate.0.to_le_bytes()).collect()
    }

    pub fn qubits(&self) -> usize {
        self.qubits
    }

    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    pub fn cost(&self) -> Cost {
        Cost::of(self.qubits, self.pairs())
    }

    /// The layers of two-qubit gates, where swaps are only relabelling.
    pub fn entangling_depth(&self) -> u64 {
        Cost::entangling_depth(self.qubits, self.pairs())
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        let pairs = self.gates.iter().filter(|gate| !gate.is_local());
        pairs.map(|gate| (gate.first(), gate.second(), gate.kind() == SWAP))
    }

    /// The inverse of each gate, last first.
    pub fn inverse(&self) -> Result<Self> {
        let mut inverse = Self::new(self.qubits, &self.gates)?;
        inverse.gates.reverse();
        inverse.gates.iter_mut().for_each(|gate| *gate = gate.inverse());
        Ok(inverse)
    }

    /// The same gates with each qubit q on `wires[q]`.
    pub(crate) fn relabelled(&self, wires: &[u16]) -> Result<Self> {
        let gates: Vec<Gate> = self.gates.iter().map(|gate| gate.relabelled(wires)).collect();
        Self::new(self.qubits, &gates)
    }

    /// Like `relabelled`, but a swap changes `wires` in place of being a gate.
    pub(crate) fn without_swaps(&self, wires: &mut [u16]) -> Result<Self> {
        let mut gates = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            if gate.kind() == SWAP {
                wires.swap(gate.first(), gate.second());
            } else {
                gates.push(gate.relabelled(wires));
            }
        }
        Self::new(self.qubits, &gates)
    }

    pub fn tableau(&self, job: &Job) -> Result<Tableau> {
        Ok(Columns::of(self.qubits, &self.gates, job)?.to_tableau())
    }
}
