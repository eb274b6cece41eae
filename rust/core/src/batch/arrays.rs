//! Writes a batch into Stim's six arrays, with a leading batch axis.

use std::ops::Range;

use super::{Batch, Operation};
use crate::clifford::Quadrant;
use crate::cpu::with_width;
use crate::gf2::bits;
use crate::job::runs;
use crate::{Job, Result, ensure};

/// x2x, x2z, z2x, z2z, x_signs and z_signs.
pub type Arrays<'a> = [&'a mut [u8]; 6];

/// The bytes that one operation takes in each array, at `width` bytes a row.
fn sizes(qubits: usize, width: usize) -> [usize; 6] {
    std::array::from_fn(|array| if array < 4 { qubits * width } else { width })
}

/// Splits the part for `count` operations off the front.
fn take<'a>(arrays: &mut Arrays<'a>, sizes: [usize; 6], count: usize) -> Arrays<'a> {
    std::array::from_fn(|i| arrays[i].split_off_mut(..count * sizes[i]).expect("checked sizes"))
}

impl Batch {
    /// With `packed`, rows are bits in little order; without, one byte for each bit.
    pub fn write_arrays(&self, mut arrays: Arrays<'_>, packed: bool, job: &Job) -> Result<()> {
        // Each thread then faults in whole huge pages of its own.
        const RUN_BYTES: usize = 4 << 20;
        let m = self.qubits;
        let sizes = sizes(m, if packed { m.div_ceil(8) } else { m });
        let fit = arrays.iter().zip(sizes).all(|(array, size)| array.len() == self.len * size);
        ensure!(fit, "the arrays do not have the batch's size");
        let run = (RUN_BYTES / sizes[0]).min(self.len.div_ceil(16)).max(1);
        let parts = runs(self.len, run).map(|span| (take(&mut arrays, sizes, span.len()), span));
        job.map(parts, |(part, span)| {
            let count = span.len();
            if packed {
                self.write_packed(span, part, job)?;
            } else {
                self.write_unpacked(span, part, job)?;
            }
            job.advance(count);
            Ok(())
        })?;
        Ok(())
    }

    fn write_packed(&self, span: Range<usize>, mut out: Arrays<'_>, job: &Job) -> Result<()> {
        let (m, first) = (self.qubits, span.start);
        with_width!(bits::words_for(m), W => self.for_each(
            span,
            job,
            #[inline(always)]
            |index, operation| {
                // Constant sizes turn the copies into plain stores.
                match m {
                    16 if W == 1 => write_one::<W>(operation, 16, index - first, &mut out),
                    _ if m == 64 * W => write_one::<W>(operation, 64 * W, index - first, &mut out),
                    _ => write_one::<W>(operation, m, index - first, &mut out),
                }
                Ok(())
            }
        ))
    }

    fn write_unpacked(&self, span: Range<usize>, out: Arrays<'_>, job: &Job) -> Result<()> {
        let (m, width) = (self.qubits, self.qubits.div_ceil(8));
        let mut packed = sizes(m, width).map(|size| vec![0; size * span.len()]);
        self.write_packed(span, packed.each_mut().map(Vec::as_mut_slice), job)?;
        for (source, target) in packed.iter().zip(out) {
            for (row, bools) in source.chunks_exact(width).zip(target.chunks_exact_mut(m)) {
                for (&byte, eight) in row.iter().zip(bools.chunks_mut(8)) {
                    bits::write_bytes(eight, &[spread(byte)]);
                }
            }
        }
        Ok(())
    }
}

/// Bit i of `byte` as byte i of the result.
#[inline(always)]
fn spread(byte: u8) -> u64 {
    const LOW_BITS: u64 = u64::MAX / 255;
    let selected = (u64::from(byte) * LOW_BITS) & 0x8040_2010_0804_0201;
    (selected + 127 * LOW_BITS) >> 7 & LOW_BITS
}

#[inline(always)]
fn write_one<const W: usize>(
    operation: Operation<'_>,
    m: usize,
    slot: usize,
    out: &mut Arrays<'_>,
) {
    let (width, words) = (m.div_ceil(8), bits::words_for(m));
    let size = m * width;
    let signs = match operation {
        Operation::Element(element) => {
            if let Some(tables) = element.design.small_tables(element.power()).filter(|_| W == 1) {
                for quadrant in Quadrant::ALL {
                    let block = tables.block(quadrant, element.record);
                    let rest = &mut out[quadrant as usize][slot * size..];
                    // Later slots overwrite the padding of a whole-vector store.
                    match rest.first_chunk_mut() {
                        Some(whole) => *whole = block,
                        None => rest[..size].copy_from_slice(&block[..size]),
                    }
                }
            } else {
                let [xx, xz, zx, zz, ..] = out;
                let blocks = [xx, xz, zx, zz].map(|array| &mut array[slot * size..][..size]);
                element.for_each_row::<W>(
                    #[inline(always)]
                    |quadrant, j, row| {
                        bits::write_bytes(
                            &mut blocks[quadrant as usize][j * width..][..width],
                            row,
                        );
                    },
                );
            }
            element.signs()
        }
        Operation::Clifford(tableau) => {
            for quadrant in Quadrant::ALL {
                let block = &mut out[quadrant as usize][slot * size..][..size];
                for (j, row) in block.chunks_exact_mut(width).enumerate() {
                    bits::write_bytes(row, tableau.part(quadrant, j));
                }
            }
            tableau.signs()
        }
    };
    bits::write_bytes(&mut out[4][slot * width..][..width], &signs[..words]);
    bits::write_bytes(&mut out[5][slot * width..][..width], &signs[words..]);
}
