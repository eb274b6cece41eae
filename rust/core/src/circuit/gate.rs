//! A gate in four bytes.

use crate::clifford::{Axis, Frame};

/// Stim's names, by kind. A kind below 24 is four times a frame, plus 1 if the image of X is
/// negative, plus 2 if that of Z is. Saved circuits hold these numbers.
#[rustfmt::skip]
pub const GATE_NAMES: [&str; 27] = [
    "I", "Z", "X", "Y",
    "H", "SQRT_Y", "SQRT_Y_DAG", "H_NXZ",
    "S", "S_DAG", "H_XY", "H_NXY",
    "SQRT_X_DAG", "H_YZ", "SQRT_X", "H_NYZ",
    "C_XYZ", "C_XNYZ", "C_XYNZ", "C_NXYZ",
    "C_ZYX", "C_ZYNX", "C_ZNYX", "C_NZYX",
    "CX", "CZ", "SWAP",
];

pub const CX: u8 = 24;
pub const CZ: u8 = 25;
pub const SWAP: u8 = 26;

/// 1 if the one-qubit gate of this kind negates the image of `axis`.
pub const fn negates(kind: u8, axis: Axis) -> u8 {
    let both = (axis.0 == Axis::Y.0 && Frame(kind / 4).is_reflection()) as u8;
    (kind & axis.0).count_ones() as u8 & 1 ^ both
}

/// The kind of one one-qubit gate followed by another, with exact signs.
pub const fn product_kind(first: u8, next: u8) -> u8 {
    let frame = Frame(first / 4);
    let flips = negates(next, frame.apply(Axis::X)) | negates(next, frame.apply(Axis::Z)) << 1;
    4 * frame.then(Frame(next / 4)).0 + (first & 3 ^ flips)
}

/// The kind of the gate that undoes one of this kind.
pub const fn inverse_kind(kind: u8) -> u8 {
    if kind >= CX {
        return kind;
    }
    let unsigned = 4 * Frame(kind / 4).inverse().0;
    unsigned + product_kind(unsigned, kind)
}

/// The kind in bits 0 to 7, the first qubit in bits 8 to 19, the second in bits 20 to 31.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gate(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Local(Frame),
    Cx,
    Cz,
    Swap,
}

impl Gate {
    /// A one-qubit gate has 0 as its `second` qubit.
    #[inline(always)]
    pub const fn new(kind: u8, first: usize, second: usize) -> Self {
        Self(kind as u32 | (first as u32) << 8 | (second as u32) << 20)
    }

    #[inline(always)]
    pub fn local(frame: Frame, signs: u8, qubit: usize) -> Self {
        Self::new(4 * frame.0 + signs, qubit, 0)
    }

    #[inline(always)]
    pub(crate) fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline(always)]
    pub const fn code(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub fn kind(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub fn first(self) -> usize {
        (self.0 >> 8 & 0xfff) as usize
    }

    #[inline(always)]
    pub fn second(self) -> usize {
        (self.0 >> 20) as usize
    }

    #[inline(always)]
    pub fn is_local(self) -> bool {
        self.kind() < CX
    }

    #[inline(always)]
    pub fn action(self) -> Action {
        match self.kind() {
            kind @ ..CX => Action::Local(Frame(kind / 4)),
            CX => Action::Cx,
            CZ => Action::Cz,
            _ => Action::Swap,
        }
    }

    pub fn inverse(self) -> Self {
        Self::new(inverse_kind(self.kind()), self.first(), self.second())
    }

    /// The same gate with each qubit q moved to `wires[q]`.
    pub fn relabelled(self, wires: &[u16]) -> Self {
        let second = if self.is_local() { 0 } else { wires[self.second()] };
        Self::new(self.kind(), wires[self.first()].into(), second.into())
    }
}
