//! Tables of what is linear in one parameter of an element: a sum of an entry for each four bits.

use zerocopy::IntoBytes;

use super::element::parameter;
use crate::clifford::Quadrant;
use crate::gf2::bits;

/// A value for each quadrant, which is linear in that quadrant's parameter.
pub(crate) struct Tables {
    /// By quadrant, by nibble of the parameter, by its value.
    entries: Vec<Vector>,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Vector([u64; 4]);

impl Tables {
    /// Up to here whole quadrants are tabulated. For all Frobenius powers they take up to 11 MB.
    pub const MAX_PACKED_QUBITS: usize = 48;

    /// How many vectors hold a quadrant whose rows have this many bytes.
    pub const fn vectors(width: usize) -> usize {
        (width * width).div_ceil(4)
    }

    /// `images` gives the four values for a parameter of m bits. They fit in this many `vectors`.
    pub(super) fn new(m: usize, vectors: usize, images: &dyn Fn(&[u64]) -> [Vec<u64>; 4]) -> Self {
        let len = 32 * m.div_ceil(8) * vectors;
        let mut entries = vec![Vector([0; 4]); 4 * len];
        for bit in 0..m {
            for (table, image) in
                entries.chunks_mut(len).zip(images(&bits::unit(bits::words_for(m), bit)))
            {
                for value in (0..16).filter(|value| value >> (bit % 4) & 1 == 1) {
                    let entry = &mut table[(bit / 4 * 16 + value) * vectors..][..vectors];
                    entry
                        .iter_mut()
                        .zip(image.chunks(4))
                        .for_each(|(sum, part)| bits::xor_into(&mut sum.0, part));
                }
            }
        }
        Self { entries }
    }

    /// From tables of quadrants, the rows of `WIDTH` bytes in little-endian words, followed by
    /// zeros. `V` is `vectors(WIDTH)`.
    #[inline(always)]
    pub fn quadrant<const WIDTH: usize, const V: usize>(
        &self,
        quadrant: Quadrant,
        record: &[u64],
    ) -> [[u64; 4]; V] {
        let parameter = record[parameter(quadrant)];
        let table =
            &self.entries.as_chunks::<V>().0[32 * WIDTH * quadrant as usize..][..32 * WIDTH];
        let mut sum = [[0; 4]; V];
        for nibble in 0..2 * WIDTH {
            let entry = &table[16 * nibble + (parameter >> (4 * nibble) & 15) as usize];
            for v in 0..V {
                bits::xor_into(&mut sum[v], &entry[v].0);
            }
        }
        sum
    }

    /// From tables of values of 2`W` words, that for a quadrant's own parameter.
    #[inline(always)]
    pub(super) fn sequence<const W: usize>(
        &self,
        quadrant: Quadrant,
        parameter: &[u64],
    ) -> [[u64; W]; 2] {
        let (vectors, len, mut sum) = (W.div_ceil(2), self.entries.len() / 4, [[0; W]; 2]);
        let tables = self.entries[quadrant as usize * len..][..len].chunks_exact(32 * vectors);
        for (pair, place) in tables.zip(0..8 * parameter.len()) {
            let byte = usize::from(
                parameter.as_bytes()[if cfg!(target_endian = "big") { place ^ 7 } else { place }],
            );
            for entry in [&pair[byte % 16 * vectors..], &pair[(16 + byte / 16) * vectors..]] {
                for (i, word) in sum.as_flattened_mut().iter_mut().enumerate() {
                    *word ^= entry[i / 4].0[i % 4];
                }
            }
        }
        sum
    }
}
