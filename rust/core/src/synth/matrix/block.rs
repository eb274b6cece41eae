//! The 2 × 2 block of a symplectic matrix that links one input qubit to one output qubit.

use crate::clifford::{Axis, Frame};

/// The image of X on the output qubit in bits 0 and 1, and that of Z in bits 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block(pub u8);

const RANKS: [u8; 16] = {
    let (mut ranks, mut code) = ([0; 16], 1);
    while code < 16 {
        let (x, z) = Block(code as u8).images();
        ranks[code] = 1 + x.anticommutes(z) as u8;
        code += 1;
    }
    ranks
};

/// By rank. Clearing a block of rank 1 takes one gate, and two blocks of rank 2 take three.
pub const WEIGHTS: [i32; 3] = [0, 3, 4];

impl Block {
    #[inline(always)]
    pub const fn images(self) -> (Axis, Axis) {
        (Axis(self.0 & 3), Axis(self.0 >> 2))
    }

    #[inline(always)]
    pub const fn rank(self) -> usize {
        RANKS[(self.0 & 15) as usize] as usize
    }

    #[inline(always)]
    pub const fn weight(self) -> i32 {
        WEIGHTS[self.rank()]
    }

    /// The one-qubit gate that a block of rank 2 is.
    pub fn frame(self) -> Frame {
        let (x, z) = self.images();
        Frame::from_images(x, z)
    }

    /// The block of the inverse matrix that links the same two qubits.
    #[inline(always)]
    pub const fn adjugate(self) -> Self {
        Self(self.0 & 6 | self.0 >> 3 | (self.0 & 1) << 3)
    }

    /// Whether each image anticommutes with `axis`: that of X in bit 0, that of Z in bit 2.
    #[inline(always)]
    pub const fn probe(self, axis: Axis) -> u8 {
        let crossed = self.0 & ((axis.0 >> 1 | (axis.0 & 1) << 1) * 5);
        (crossed ^ crossed >> 1) & 5
    }

    /// Two blocks of one input qubit, after an entangler of their output qubits.
    #[inline(always)]
    pub const fn entangle([a, b]: [Self; 2], [p, q]: [Axis; 2]) -> [Self; 2] {
        [Self(a.0 ^ (b.probe(q) * p.0)), Self(b.0 ^ (a.probe(p) * q.0))]
    }
}

/// The nine entanglers of two qubits.
pub const ENTANGLERS: [[Axis; 2]; 9] = {
    let (mut all, mut i) = ([[Axis::X; 2]; 9], 0);
    while i < 9 {
        all[i] = [Axis::ALL[i / 3], Axis::ALL[i % 3]];
        i += 1;
    }
    all
};

/// For two blocks, a bit for each entangler that lowers their weight, by rank for each of them.
pub const fn lightening(weights: [[i32; 3]; 2]) -> [[u16; 16]; 16] {
    let (mut table, mut case) = ([[0; 16]; 16], 0);
    while case < 256 * 9 {
        let (a, b, entangler) = (case % 16, case / 16 % 16, case / 256);
        let before = [Block(a as u8), Block(b as u8)];
        let after = Block::entangle(before, ENTANGLERS[entangler]);
        let old = weights[0][before[0].rank()] + weights[1][before[1].rank()];
        if weights[0][after[0].rank()] + weights[1][after[1].rank()] < old {
            table[a][b] |= 1 << entangler;
        }
        case += 1;
    }
    table
}

pub static LIGHTENING: [[u16; 16]; 16] = lightening([WEIGHTS; 2]);
