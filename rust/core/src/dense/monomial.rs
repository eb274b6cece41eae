//! Monomial maps: each entry of the result is one entry of the source, times a power of i.

use super::Complex;
use crate::cpu::vectorized;
use crate::hadamard::Float;

/// The entries that share a table, as a power of 2.
const BLOCK_BITS: usize = 6;
pub const BLOCK: usize = 1 << BLOCK_BITS;

/// Twice the parity of the bits that two numbers share.
static CROSSINGS: [[u8; BLOCK]; BLOCK] = {
    let (mut table, mut at) = ([[0; BLOCK]; BLOCK], 0);
    while at < BLOCK * BLOCK {
        table[at / BLOCK][at % BLOCK] = 2 * ((at / BLOCK) & at).count_ones() as u8 % 4;
        at += 1;
    }
    table
};

/// i^turns X^x Z^z. Without its z it is also the basis state x with that phase.
#[derive(Clone, Copy, Default)]
pub struct Pauli {
    pub x: usize,
    pub z: usize,
    pub turns: u32,
}

impl Pauli {
    #[inline(always)]
    pub fn times(self, right: Self) -> Self {
        let turns = self.turns + right.turns + 2 * (self.z & right.x).count_ones();
        Self { x: self.x ^ right.x, z: self.z ^ right.z, turns: turns % 4 }
    }

    pub fn conjugate(self) -> Self {
        Self { turns: 3 * self.turns % 4, ..self }
    }

    /// After the Paulis that the bits of `chosen` name.
    #[inline(always)]
    pub fn after(mut self, paulis: &[Self], mut chosen: usize) -> Self {
        while chosen != 0 {
            self = paulis[chosen.trailing_zeros() as usize].times(self);
            chosen &= chosen - 1;
        }
        self
    }
}

/// Entry y comes from the basis state that `start` becomes under the steps that y's bits name.
pub struct Monomial {
    pub start: Pauli,
    pub steps: Vec<Pauli>,
    /// The x and the turns of each product of the lowest steps.
    pub offsets: [usize; BLOCK],
    turns: [u8; BLOCK],
}

impl Monomial {
    #[inline(always)]
    pub fn new(start: Pauli, steps: Vec<Pauli>) -> Self {
        let (mut offsets, mut turns) = ([0; BLOCK], [0; BLOCK]);
        for (bit, step) in steps.iter().take(BLOCK_BITS).enumerate() {
            for v in 0..1 << bit {
                let found = step.times(Pauli { x: offsets[v], z: 0, turns: turns[v].into() });
                (offsets[v + (1 << bit)], turns[v + (1 << bit)]) = (found.x, found.turns as u8);
            }
        }
        Self { start, steps, offsets, turns }
    }

    pub fn source(&self, y: usize) -> Pauli {
        self.start.after(&self.steps, y)
    }

    /// Gives `write` each block of the entries from `first` on. It gets their turns, and the index
    /// from which their sources differ by the `offsets`.
    #[inline(always)]
    pub fn fill<E>(
        &self,
        first: usize,
        out: &mut [E],
        write: impl Fn(&mut [E], usize, [u8; BLOCK]),
    ) {
        let (mut state, mut at) = (self.start, 0);
        vectorized!(for (index, block) in out.chunks_mut(BLOCK).enumerate() {
            let y = first + index * BLOCK;
            (state, at) = (state.after(&self.steps, y ^ at), y);
            let (mut crossed, mut turns) = (0, self.turns);
            for (bit, step) in self.steps.iter().take(BLOCK_BITS).enumerate() {
                crossed |= ((step.z & state.x).count_ones() as usize % 2) << bit;
            }
            for (turns, more) in turns.iter_mut().zip(&CROSSINGS[crossed]) {
                *turns = (*turns + more + state.turns as u8) % 4;
            }
            write(block, state.x, turns);
        });
    }

    /// The entries from `first` on, times `scale`. The source may be just the chunk that they need.
    #[inline(never)]
    pub fn gather<T: Float>(
        &self,
        source: &[Complex<T>],
        scale: f64,
        first: usize,
        out: &mut [Complex<T>],
    ) {
        // What the parts of an entry are multiplied by as they stand, and when exchanged.
        let factors = powers_of_i::<T>(scale).map(|[re, im]| [[re, re], [-im, im]]);
        self.fill(
            first,
            out,
            #[inline(always)]
            move |block, index, turns| {
                // As local values these stay in registers, and the mask spares each index its check.
                let (source, offsets, factors) = (source, &self.offsets, &factors);
                let last = source.len().checked_sub(1).expect("a vector has entries");
                let source = &source[..=last];
                let pairs = offsets.as_chunks::<2>().0.iter().zip(turns.as_chunks::<2>().0);
                for (slots, (offsets, turns)) in block.as_chunks_mut::<2>().0.iter_mut().zip(pairs)
                {
                    *slots = std::array::from_fn(|i| {
                        let [re, im] = source[(index ^ offsets[i]) & last];
                        let [same, other] = factors[usize::from(turns[i] % 4)];
                        [re * same[0] + im * other[0], im * same[1] + re * other[1]]
                    });
                }
            },
        );
    }
}

pub fn powers_of_i<T: Float>(scale: f64) -> [Complex<T>; 4] {
    [[scale, 0.0], [0.0, scale], [-scale, 0.0], [0.0, -scale]].map(|parts| parts.map(T::of))
}
