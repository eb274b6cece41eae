//! Proves that two bodies of a program do the same, up to a global phase.
//!
//! Whatever is not a Clifford is a *fence*. A body is its Cliffords C, with each fence F moved to
//! the start as C†FC, for the C that came before it. That operator is fixed by the *preimages*
//! C†XC and C†ZC on the fence's qubits. So two bodies with the same fences in the same order are
//! equal if those preimages agree at each fence, and all preimages agree at the end.
//!
//! Three things have a rule of their own.
//!
//! - A diagonal fence is a function of Z alone, so only those preimages must agree.
//! - Rotations that were merged are multiplied again, in `rotations`.
//! - Where qubits are known to be in |0⟩, only the states must agree, as `Pair` describes.
//!
//! This judges the search and the writers, so it uses none of their arithmetic.

mod preimages;
mod rotations;

use std::slice::Iter;

use self::preimages::{Axis, Pauli, Preimages};
use self::rotations::{Matrix, Waiting};
use crate::circuit::Gate;
use crate::{Job, MAX_QUBITS, Result};

pub enum Step {
    /// The codes of some gates, and the qubit for each of theirs.
    Clifford(Vec<u32>, Vec<u16>),
    /// A rotation that the other body lacks. It is the last of this many on its qubit that are
    /// together a Clifford, or the number is 0.
    Rotation(Matrix, u16, usize),
    /// The next of the fences that both bodies have.
    Fence,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Any,
    /// It commutes with Z on each of its qubits.
    Diagonal,
    /// It leaves its qubits in |0⟩.
    Reset,
}

/// Where two bodies first differ. The place after the last fence is the end.
#[derive(Debug, PartialEq)]
pub struct Difference {
    pub fence: usize,
    pub qubit: u16,
}

/// The qubits on which either body has gates, numbered from 0. Nothing can differ on the others.
struct Wires {
    qubits: Vec<u16>,
    places: Vec<Option<u16>>,
}

impl Wires {
    fn of(bodies: [&[Step]; 2]) -> Self {
        let mut wires = Self { qubits: Vec::new(), places: vec![None; MAX_QUBITS] };
        for step in bodies.into_iter().flatten() {
            let qubits = match step {
                Step::Clifford(_, qubits) => &qubits[..],
                Step::Rotation(_, qubit, _) => std::slice::from_ref(qubit),
                Step::Fence => &[],
            };
            for &qubit in qubits {
                wires.places[usize::from(qubit)].get_or_insert_with(|| {
                    wires.qubits.push(qubit);
                    wires.qubits.len() as u16 - 1
                });
            }
        }
        wires
    }

    fn among<'a>(&'a self, qubits: &'a [u16]) -> impl Iterator<Item = usize> + 'a {
        qubits.iter().filter_map(|&qubit| self.places[usize::from(qubit)].map(usize::from))
    }
}

/// One body, as far as it has been walked.
struct Walk<'a> {
    steps: Iter<'a, Step>,
    preimages: Preimages,
    waiting: Waiting,
}

impl Walk<'_> {
    /// Walks to the next fence. It returns any wire whose rotations were wrongly merged.
    fn advance(&mut self, wires: &Wires, agrees: &mut [bool], job: &Job) -> Result<Option<usize>> {
        let mut places = Vec::new();
        for step in self.steps.by_ref() {
            places.clear();
            match step {
                Step::Fence => break,
                Step::Clifford(codes, qubits) => {
                    places.extend(wires.among(qubits));
                    if let Some(wire) = self.waiting.pass(codes, &places) {
                        return Ok(Some(wire));
                    }
                    for &code in codes {
                        job.check()?;
                        self.preimages.apply(Gate::from_code(code), |place| places[place]);
                    }
                }
                Step::Rotation(matrix, qubit, count) => {
                    places.extend(wires.among(&[*qubit]));
                    match self.waiting.add(matrix, places[0], *count) {
                        Some(clifford) => self.preimages.turn(places[0], clifford),
                        None => return Ok(Some(places[0])),
                    }
                }
            }
            places.iter().for_each(|&wire| agrees[wire] = false);
        }
        Ok(None)
    }
}

/// Both bodies. The state of each is its Clifford applied to one state that they share.
///
/// The *fresh* qubits of that shared state are in |0⟩. A gate that is controlled by one of them does
/// nothing, so it may be put before either Clifford. That is how preimages are made to agree where
/// the bodies prepare one state in two ways.
struct Pair<'a> {
    walks: [Walk<'a>; 2],
    fresh: Vec<u64>,
}

impl Pair<'_> {
    /// Whether this Pauli on this wire does the same to both states.
    fn agree(&mut self, wire: usize, axis: Axis) -> bool {
        let m = self.walks[0].preimages.qubits();
        let flipped = |walk: &Walk| walk.preimages.of(wire, axis).first_flip(&self.fresh);
        let (Some(first), Some(second)) = (flipped(&self.walks[0]), flipped(&self.walks[1])) else {
            let [a, b] = self.walks.each_ref().map(|walk| walk.preimages.of(wire, axis));
            return a.equals_but_for_z(b, &self.fresh);
        };
        // It takes both states out of |0⟩. Each preimage is made X on one qubit, which is then no
        // longer fresh.
        let (x, z) = (Pauli::single(m, first, Axis::X), Pauli::single(m, first, Axis::Z));
        if first != second {
            let mut both = Pauli::single(m, second, Axis::X);
            both.multiply(&x);
            self.walks[1].preimages.steer(wire, axis, &both, &Pauli::single(m, second, Axis::Z));
        }
        self.walks.iter_mut().for_each(|walk| walk.preimages.steer(wire, axis, &x, &z));
        self.fresh[first / 64] ^= 1 << (first % 64);
        true
    }

    /// Takes note that a wire on which the bodies agree is now in |0⟩.
    fn reset(&mut self, wire: usize) {
        let m = self.walks[0].preimages.qubits();
        let mut stabilizer = self.walks[0].preimages.of(wire, Axis::Z).clone();
        stabilizer.drop_z(&self.fresh);
        // One change of the shared state makes this stabilizer Z on a single qubit.
        let (qubit, own) = stabilizer.first_factor();
        let control = Pauli::single(m, qubit, if own == Axis::X { Axis::Y } else { Axis::X });
        let z = Pauli::single(m, qubit, Axis::Z);
        self.walks.iter_mut().for_each(|walk| walk.preimages.carry(&stabilizer, &z, &control));
        self.fresh[qubit / 64] |= 1 << (qubit % 64);
    }
}

fn walked(
    bodies: [&[Step]; 2],
    fences: &[(Kind, Vec<u16>)],
    from_zero: bool,
    uses_resets: bool,
    job: &Job,
) -> Result<Option<Difference>> {
    let wires = Wires::of(bodies);
    let m = wires.qubits.len();
    let walks = bodies.map(|steps| Walk {
        steps: steps.iter(),
        preimages: Preimages::new(m),
        waiting: Waiting::new(m),
    });
    let mut pair = Pair { walks, fresh: vec![if from_zero { !0 } else { 0 }; m.div_ceil(64)] };
    // A wire that has had no gate since it was compared need not be compared again.
    let mut agrees = vec![!from_zero; m];
    let end = (Kind::Any, wires.qubits.clone());
    for (fence, (kind, qubits)) in fences.iter().chain([&end]).enumerate() {
        let differs = |wire: usize| Ok(Some(Difference { fence, qubit: wires.qubits[wire] }));
        for walk in &mut pair.walks {
            if let Some(wire) = walk.advance(&wires, &mut agrees, job)? {
                return differs(wire);
            }
        }
        let is_diagonal = *kind == Kind::Diagonal;
        let axes = if is_diagonal { &[Axis::Z][..] } else { &[Axis::Z, Axis::X] };
        for wire in wires.among(qubits) {
            job.check()?;
            let is_clear = pair.walks.iter().all(|walk| walk.waiting.allows(wire, is_diagonal));
            if !is_clear || !agrees[wire] && !axes.iter().all(|&axis| pair.agree(wire, axis)) {
                return differs(wire);
            }
            agrees[wire] |= !is_diagonal;
        }
        if uses_resets && *kind == Kind::Reset {
            for wire in wires.among(qubits) {
                job.check()?;
                // A qubit may be named twice.
                if std::mem::take(&mut agrees[wire]) {
                    pair.reset(wire);
                }
            }
        }
    }
    Ok(None)
}

/// `None` if the bodies are equal, or with `from_zero` if they are so on |0…0⟩.
///
/// Each of them has one `Step::Fence` for each of the `fences`.
pub fn difference(
    bodies: [&[Step]; 2],
    fences: &[(Kind, Vec<u16>)],
    from_zero: bool,
    job: &Job,
) -> Result<Option<Difference>> {
    // Following a reset costs a pass over the tableau, and most bodies are equal without that.
    let found = walked(bodies, fences, false, false, job)?;
    if found.is_some() && (from_zero || fences.iter().any(|(kind, _)| *kind == Kind::Reset)) {
        return walked(bodies, fences, from_zero, true, job);
    }
    Ok(found)
}
