//! Rotations that were merged wait on their qubit, and pass each gate, until the last has come.
//!
//! A rotation is the quaternion [w, x, y, z] for the matrix w - i(xX + yY + zZ), up to a phase.

use super::preimages::{Axis, Pauli, Preimages, Turn};
use crate::circuit::Gate;

/// The entries of a one-qubit unitary by rows, each as its real and imaginary part.
pub type Matrix = [[f64; 2]; 4];
type Quaternion = [f64; 4];

/// Readers take angles to six decimals, and a product may have a dozen of them.
const TOLERANCE: f64 = 1e-4;

fn quaternion(&[a, b, c, d]: &Matrix) -> Quaternion {
    // These are 2w, 2x, 2y and 2z, each times the same phase.
    let parts = [
        [a[0] + d[0], a[1] + d[1]],
        [-b[1] - c[1], b[0] + c[0]],
        [c[0] - b[0], c[1] - b[1]],
        [d[1] - a[1], a[0] - d[0]],
    ];
    let size = |[re, im]: [f64; 2]| re.hypot(im);
    let largest = parts.into_iter().max_by(|&a, &b| size(a).total_cmp(&size(b))).expect("four");
    parts.map(|[re, im]| (re * largest[0] + im * largest[1]) / (2.0 * size(largest)))
}

fn product([a, b, c, d]: Quaternion, [w, x, y, z]: Quaternion) -> Quaternion {
    [
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y - b * z + c * w + d * x,
        a * z + b * y - c * x + d * w,
    ]
}

fn inverse([w, x, y, z]: Quaternion) -> Quaternion {
    [w, -x, -y, -z]
}

/// `None` if it is not a Clifford.
fn turn_of(rotation: Quaternion) -> Option<Turn> {
    let preimage = |axis: Quaternion| {
        let found = product(inverse(rotation), product(axis, rotation));
        let mut large = (1..4).filter(|&at| found[at].abs() > TOLERANCE);
        let at = large.next().filter(|_| large.next().is_none())?;
        Some(at as i8 * found[at].signum() as i8)
    };
    Some([preimage([0.0, 1.0, 0.0, 0.0])?, preimage([0.0, 0.0, 0.0, 1.0])?])
}

/// For each wire, the rotations that come after all its Cliffords so far, the earliest first.
pub struct Waiting(Vec<Vec<Quaternion>>);

impl Waiting {
    pub fn new(wires: usize) -> Self {
        Self(vec![Vec::new(); wires])
    }

    /// Whether the rotations on a wire may pass a fence on it.
    pub fn allows(&self, wire: usize, is_diagonal: bool) -> bool {
        self.0[wire].iter().all(|&[_, x, y, _]| is_diagonal && x.hypot(y) < 1e-9)
    }

    /// Moves the rotations past a Clifford. It returns any wire on which one would spread.
    pub fn pass(&mut self, codes: &[u32], wires: &[usize]) -> Option<usize> {
        if wires.iter().all(|&wire| self.0[wire].is_empty()) {
            return None;
        }
        let mut gate = Preimages::new(wires.len());
        codes.iter().for_each(|&code| gate.apply(Gate::from_code(code), |place| place));
        for (place, &wire) in wires.iter().enumerate() {
            let before = [Axis::X, Axis::Y, Axis::Z].map(|a| Pauli::single(wires.len(), place, a));
            // For each axis after the gate, the axis that it was before and its sign, if it was one.
            let origins = gate.of_each_axis(place).map(|preimage| {
                let find = |pauli: &Pauli| before.iter().position(|axis| axis == pauli);
                let positive = find(&preimage).map(|axis| (axis, 1.0));
                positive.or_else(|| find(&preimage.negated()).map(|axis| (axis, -1.0)))
            });
            for [_, vector @ ..] in &mut self.0[wire] {
                let is_lost = |axis| origins.iter().flatten().all(|origin| origin.0 != axis);
                if (0..3).any(|axis| is_lost(axis) && vector[axis].abs() > 1e-9) {
                    return Some(wire);
                }
                *vector = origins.map(|from| from.map_or(0.0, |(axis, sign)| sign * vector[axis]));
            }
        }
        None
    }

    /// Adds a rotation, and takes the last `count` off again as one Clifford, if they are one.
    pub fn add(&mut self, matrix: &Matrix, wire: usize, count: usize) -> Option<Turn> {
        let waiting = &mut self.0[wire];
        waiting.push(quaternion(matrix));
        let taken = waiting.drain(waiting.len().checked_sub(count)?..);
        let whole = taken.fold([1.0, 0.0, 0.0, 0.0], |whole, next| product(next, whole));
        let turn = turn_of(whole)?;
        waiting.iter_mut().for_each(|left| *left = product(whole, product(*left, inverse(whole))));
        Some(turn)
    }
}
