//! Tables of what is linear in one parameter of an element: a sum of an entry for each four bits.
//!
//! Squaring is linear over GF(2), and so is every row of a quadrant as a function f of its parameter.
//! So f(0x3a7) = f(0x300) + f(0xa0) + f(0x7), which is three entries.

use super::element::parameter;
use crate::clifford::Quadrant;
use crate::gf2::bits;

/// A value for each quadrant, which is linear in that quadrant's parameter.
pub(crate) struct Tables {
    /// By quadrant, by vector of the value, and by byte of the parameter.
    entries: Vec<ByteTable>,
    vectors: usize,
    bytes: usize,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Vector([u64; 4]);

/// For the low and the high four bits of a byte, an entry for each value.
type ByteTable = [[Vector; 16]; 2];

impl Tables {
    /// Up to here whole quadrants are tabulated. That is 4 times as quick as `windows` at m = 16 and
    /// twice at 32, and 10 and 5 times as quick as `frobenius`. All powers take up to 6 MB.
    pub const MAX_PACKED_QUBITS: usize = 40;

    /// How many vectors hold a quadrant whose rows have this many bytes.
    pub const fn vectors(width: usize) -> usize {
        (width * width).div_ceil(4)
    }

    /// `images` gives the four values for a parameter of m bits. They fit in this many `vectors`.
    pub(super) fn new(m: usize, vectors: usize, images: &dyn Fn(&[u64]) -> [Vec<u64>; 4]) -> Self {
        let bytes = m.div_ceil(8);
        let mut entries = vec![[[Vector([0; 4]); 16]; 2]; 4 * vectors * bytes];
        for bit in 0..m {
            let images = images(&bits::unit(bits::words_for(m), bit));
            for (tables, image) in entries.chunks_mut(vectors * bytes).zip(images) {
                for (tables, part) in tables.chunks_mut(bytes).zip(image.chunks(4)) {
                    for value in (0..16).filter(|value| value >> (bit % 4) & 1 == 1) {
                        bits::xor_into(&mut tables[bit / 8][bit / 4 % 2][value].0, part);
                    }
                }
            }
        }
        Self { entries, vectors, bytes }
    }

    /// From tables of quadrants, the rows of `WIDTH` bytes in little-endian words, followed by
    /// zeros. `V` is `vectors(WIDTH)`.
    #[inline(always)]
    pub fn quadrant<const WIDTH: usize, const V: usize>(
        &self,
        quadrant: Quadrant,
        record: &[u64],
    ) -> [[u64; 4]; V] {
        let tables = &self.entries.as_chunks::<WIDTH>().0[V * quadrant as usize..][..V];
        let mut sums = [[0; 4]; V];
        for (sum, tables) in sums.iter_mut().zip(tables) {
            add_entries(sum, tables, record[parameter(quadrant)]);
        }
        sums
    }

    /// The vector with this `index` in the quadrant's value for the parameter `z`.
    #[inline(always)]
    pub(super) fn vector(&self, quadrant: Quadrant, index: usize, z: &[u64]) -> [u64; 4] {
        let first = (quadrant as usize * self.vectors + index) * self.bytes;
        let ((whole, rest), mut sum) =
            (self.entries[first..][..self.bytes].as_chunks::<8>(), [0; 4]);
        for (tables, &word) in whole.iter().zip(z) {
            add_entries(&mut sum, tables, word);
        }
        add_entries(&mut sum, rest, z[z.len() - 1]);
        sum
    }
}

/// Adds the entries that the low bytes of `word` select.
#[inline(always)]
fn add_entries(sum: &mut [u64; 4], tables: &[ByteTable], mut word: u64) {
    for [low, high] in tables {
        let [low, high] = [&low[word as usize % 16].0, &high[word as usize / 16 % 16].0];
        for i in 0..4 {
            sum[i] ^= low[i] ^ high[i];
        }
        word >>= 8;
    }
}
