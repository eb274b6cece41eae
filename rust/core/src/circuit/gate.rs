//! A gate in four bytes.

use crate::clifford::Frame;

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
    pub fn new(kind: u8, first: usize, second: usize) -> Self {
        Self(u32::from(kind) | (first as u32) << 8 | (second as u32) << 20)
    }

    #[inline(always)]
    pub fn local(frame: Frame, signs: u8, qubit: usize) -> Self {
        Self::new(4 * frame.0 + signs, qubit, 0)
    }

    pub fn code(self) -> u32 {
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

    /// The same gate with each qubit q moved to `wires[q]`.
    pub fn relabelled(self, wires: &[u16]) -> Self {
        let second = if self.is_local() { 0 } else { wires[self.second()] };
        Self::new(self.kind(), wires[self.first()].into(), second.into())
    }
}
