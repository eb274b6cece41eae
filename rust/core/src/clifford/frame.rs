//! One-qubit Paulis and Cliffords, without signs.

/// A one-qubit Pauli as two bits: x, then z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis(pub u8);

impl Axis {
    pub const X: Self = Self(1);
    pub const Z: Self = Self(2);
    pub const Y: Self = Self(3);
    pub const ALL: [Self; 3] = [Self::X, Self::Z, Self::Y];

    #[inline(always)]
    pub const fn anticommutes(self, other: Self) -> bool {
        self.0 != 0 && other.0 != 0 && self.0 != other.0
    }
}

/// One of the six permutations of X, Y and Z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame(pub u8);

/// The images of I, X, Z and Y under each frame.
const IMAGES: [[u8; 4]; 6] =
    [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 2, 1], [0, 1, 3, 2], [0, 3, 1, 2], [0, 2, 3, 1]];

const BY_IMAGES: [u8; 16] = {
    let (mut table, mut frame) = ([0; 16], 0);
    while frame < 6 {
        table[(IMAGES[frame][1] | IMAGES[frame][2] << 2) as usize] = frame as u8;
        frame += 1;
    }
    table
};

/// By the first frame and the second. It is padded so that a lookup needs no check.
const PRODUCTS: [[u8; 8]; 8] = {
    let (mut table, mut case) = ([[0; 8]; 8], 0);
    while case < 36 {
        let (first, next) = (IMAGES[case / 6], IMAGES[case % 6]);
        let images = next[first[1] as usize] | next[first[2] as usize] << 2;
        table[case / 6][case % 6] = BY_IMAGES[images as usize];
        case += 1;
    }
    table
};

impl Frame {
    pub const IDENTITY: Self = Self(0);
    pub const H: Self = Self(1);
    pub const S: Self = Self(2);
    pub const SQRT_X: Self = Self(3);

    /// The frame that takes X and Z to two different axes.
    #[inline(always)]
    pub const fn from_images(x: Axis, z: Axis) -> Self {
        Self(BY_IMAGES[((x.0 | z.0 << 2) & 15) as usize])
    }

    #[inline(always)]
    pub const fn apply(self, axis: Axis) -> Axis {
        Axis(IMAGES[self.0 as usize][(axis.0 & 3) as usize])
    }

    #[inline(always)]
    pub const fn then(self, next: Self) -> Self {
        Self(PRODUCTS[(self.0 & 7) as usize][(next.0 & 7) as usize])
    }

    #[inline(always)]
    pub const fn inverse(self) -> Self {
        // Only the two cycles, 4 and 5, are not their own inverses.
        Self(self.0 ^ self.0 >> 2)
    }

    /// Whether it exchanges two axes, so that keeping the signs of X and Z negates Y.
    #[inline(always)]
    pub const fn is_reflection(self) -> bool {
        matches!(self.0, 1..=3)
    }

    /// Some frame that takes `from` to `to`.
    pub fn taking(from: Axis, to: Axis) -> Self {
        (0..6).map(Self).find(|frame| frame.apply(from) == to).expect("two non-identity axes")
    }
}
