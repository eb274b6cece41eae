//! Tables from which the packed quadrants of an element on few qubits are summed.

use super::Design;
use crate::clifford::Quadrant;
use crate::gf2::bits;

/// Each quadrant is linear in one parameter, so it is the sum of an entry for each four bits of
/// that.
pub(crate) struct SmallTables {
    /// By quadrant, by nibble of the parameter, by its value: the quadrant's packed bytes.
    entries: Vec<Vector>,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Vector([u64; 4]);

impl SmallTables {
    pub const MAX_QUBITS: usize = 32;

    /// How many vectors hold a quadrant whose rows have this many bytes.
    pub const fn vectors(width: usize) -> usize {
        (width * width).div_ceil(4)
    }

    pub fn new(design: &Design, power: usize) -> Self {
        let (m, width) = (design.qubits(), design.qubits().div_ceil(8));
        let (count, vectors) = (32 * width, Self::vectors(width));
        let mut entries = vec![[0; 4]; 4 * count * vectors];
        for entry in 0..count {
            let z = (entry as u64 % 16) << (4 * (entry / 16)) & bits::tail_mask(m);
            let tableau = design.element(&[z, z, z, z, 0, 0, power as u64]).tableau();
            for (quadrant, table) in
                Quadrant::ALL.into_iter().zip(entries.chunks_mut(count * vectors))
            {
                let packed = table[entry * vectors..][..vectors].as_flattened_mut();
                (0..m).for_each(|j| {
                    bits::xor_shifted(packed, tableau.part(quadrant, j), 8 * width * j)
                });
            }
        }
        Self { entries: entries.into_iter().map(Vector).collect() }
    }

    /// The rows of `WIDTH` bytes in little-endian words, followed by zeros. `V` is
    /// `vectors(WIDTH)`.
    #[inline(always)]
    pub fn quadrant<const WIDTH: usize, const V: usize>(
        &self,
        quadrant: Quadrant,
        record: &[u64],
    ) -> [[u64; 4]; V] {
        // The quadrants come from d, b, c and a.
        let parameter = record[0b00_10_01_11 >> (2 * quadrant as usize) & 3];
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
}
