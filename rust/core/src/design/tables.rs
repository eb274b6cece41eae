//! Tables from which the packed quadrants of an element on few qubits are summed.

use super::Design;
use crate::clifford::Quadrant;
use crate::gf2::bits;

/// Each quadrant is linear in one parameter, so at small m it is a sum of four table entries.
pub(crate) struct SmallTables {
    /// By quadrant, by nibble of the parameter, by its value: the quadrant's packed bytes.
    entries: Box<[[[[u64; 4]; 16]; 4]; 4]>,
}

impl SmallTables {
    pub const MAX_QUBITS: usize = 16;

    pub fn new(design: &Design, power: usize) -> Self {
        let width = design.qubits().div_ceil(8);
        let mut entries = Box::new([[[[0; 4]; 16]; 4]; 4]);
        for (nibble, value) in (0..4).flat_map(|nibble| (0..16).map(move |value| (nibble, value))) {
            let z = (value as u64) << (4 * nibble) & bits::tail_mask(design.qubits());
            let record = [z, z, z, z, 0, 0, power as u64];
            let tableau = design.element(&record).tableau();
            for (quadrant, tables) in Quadrant::ALL.into_iter().zip(entries.iter_mut()) {
                for j in 0..design.qubits() {
                    bits::xor_shifted(
                        &mut tables[nibble][value],
                        tableau.part(quadrant, j),
                        8 * width * j,
                    );
                }
            }
        }
        Self { entries }
    }

    /// The quadrant's rows as packed bytes in little-endian words, followed by zeros.
    #[inline(always)]
    pub fn block(&self, quadrant: Quadrant, record: &[u64]) -> [u64; 4] {
        let parameter = record[[3, 1, 2, 0][quadrant as usize]];
        let mut block = [0; 4];
        for (nibble, table) in self.entries[quadrant as usize].iter().enumerate() {
            let entry = &table[(parameter >> (4 * nibble) & 15) as usize];
            for i in 0..4 {
                block[i] ^= entry[i];
            }
        }
        block
    }
}
