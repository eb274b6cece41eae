//! Writes a batch into Stim's six arrays, with a leading batch axis.
//!
//! Packed, bit k of row j of item i is bit k % 8 of byte (i m + j) ⌈m/8⌉ + k / 8 in its quadrant's
//! array. Unpacked, it is byte (i m + j) m + k.

use std::ops::Range;

use super::{Batch, Source};
use crate::clifford::Quadrant;
use crate::cpu::{prefetch, vectorized};
use crate::design::{Design, Operand, Scratch, Tables};
use crate::gf2::bits;
use crate::job::runs;
use crate::{Job, Result, ensure};

/// The arrays are mostly fresh memory, which is fetched this many bytes ahead.
const AHEAD: isize = 2048;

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
        if let Some(design) = self.small_design() {
            return self.for_each_run(span, job, |slot, records| {
                macro_rules! widths {
                    ($($width:literal)*) => {
                        vectorized!(match m.div_ceil(8) {
                            $($width => write_small::<$width, { Tables::vectors($width) }>(
                                design, records, slot, &mut out
                            ),)*
                            _ => unreachable!("a design with tables has at most 40 qubits"),
                        })
                    };
                }
                widths!(1 2 3 4 5);
            });
        }
        let mut scratch = Vec::new();
        if let Source::Design(design, _) = &*self.source {
            return self.for_each_run(span, job, |slot, records| {
                write_elements(design, records, slot, &mut out, &mut scratch)
            });
        }
        self.for_each(span, job, |index, operation| {
            write_one(operation, index - first, &mut out, &mut scratch);
            Ok(())
        })
    }

    fn write_unpacked(&self, span: Range<usize>, mut out: Arrays<'_>, job: &Job) -> Result<()> {
        // The packed rows of a run stay in the cache until they are unpacked.
        const PACKED_BYTES: usize = 32 << 10;
        let (m, sizes) = (self.qubits, sizes(self.qubits, self.qubits.div_ceil(8)));
        let count = (PACKED_BYTES / sizes[0]).clamp(1, span.len());
        let mut packed = sizes.map(|size| vec![0; size * count + bits::BOOLS_MARGIN]);
        for run in runs(span.len(), count) {
            let items = span.start + run.start..span.start + run.end;
            self.write_packed(items, packed.each_mut().map(Vec::as_mut_slice), job)?;
            for (index, (source, target)) in packed.iter().zip(&mut out).enumerate() {
                let rows = if index < 4 { m } else { 1 };
                bits::unpack_rows(source, m, &mut target[run.start * rows * m..run.end * rows * m]);
            }
        }
        Ok(())
    }
}

/// It sums the entries again, so that the usual sum can stay in registers.
#[cold]
#[inline(never)]
fn write_last<const WIDTH: usize, const V: usize>(
    bytes: &mut [u8],
    tables: &Tables,
    quadrant: Quadrant,
    record: &[u64],
) {
    bits::write_bytes(bytes, tables.quadrant::<WIDTH, V>(quadrant, record).as_flattened());
}

/// Writes a run of records from `slot` on, at `WIDTH` bytes a row.
#[inline(always)]
fn write_small<const WIDTH: usize, const V: usize>(
    design: &Design,
    run: &[u64],
    slot: usize,
    out: &mut Arrays<'_>,
) {
    let (records, size) = (run.as_chunks::<7>().0, design.qubits() * WIDTH);
    let plain = design.small_tables(0);
    for quadrant in Quadrant::ALL {
        let array = &mut out[quadrant as usize][slot * size..];
        for (i, record @ [.., power]) in records.iter().enumerate() {
            let tables = if *power == 0 { plain } else { design.small_tables(*power as usize) };
            let (vectors, rest) =
                (tables.quadrant::<WIDTH, V>(quadrant, record), &mut array[i * size..]);
            (0..V as isize).step_by(2).for_each(|v| prefetch(&rest[0], AHEAD + 32 * v));
            match rest.get_mut(..if WIDTH == 1 { 8 } else { 32 * V }) {
                Some(padded) => bits::write_bytes(padded, vectors.as_flattened()),
                None => write_last::<WIDTH, V>(&mut rest[..size], tables, quadrant, record),
            }
        }
    }
    for part in [4, 5] {
        for (signs, record) in out[part].as_chunks_mut::<WIDTH>().0[slot..].iter_mut().zip(records)
        {
            signs.copy_from_slice(&record[part].to_le_bytes()[..WIDTH]);
        }
    }
}

#[inline(always)]
fn write_signs(signs: &[u64], width: usize, slot: usize, out: &mut Arrays<'_>) {
    let (x_signs, z_signs) = signs.split_at(signs.len() / 2);
    bits::write_bytes(&mut out[4][slot * width..][..width], x_signs);
    bits::write_bytes(&mut out[5][slot * width..][..width], z_signs);
}

/// Writes a run of records from `slot` on.
fn write_elements(
    design: &Design,
    run: &[u64],
    slot: usize,
    out: &mut Arrays<'_>,
    scratch: &mut Scratch,
) {
    let ([xx, xz, zx, zz, ..], width) = (&mut *out, design.qubits().div_ceil(8));
    let at = slot * design.qubits() * width;
    design.write_packed(run, [&mut xx[at..], &mut xz[at..], &mut zx[at..], &mut zz[at..]], scratch);
    for (index, record) in run.chunks(design.record_len()).enumerate() {
        write_signs(design.element(record).signs(), width, slot + index, out);
    }
}

fn write_one(operation: Operand<'_>, slot: usize, out: &mut Arrays<'_>, scratch: &mut Scratch) {
    match operation {
        Operand::Element(element) => {
            write_elements(element.design, element.record, slot, out, scratch)
        }
        Operand::Clifford(tableau) => {
            let (m, width) = (tableau.qubits(), tableau.qubits().div_ceil(8));
            for quadrant in Quadrant::ALL {
                tableau.write_quadrant(quadrant, &mut out[quadrant as usize][slot * m * width..]);
            }
            write_signs(tableau.signs(), width, slot, out);
        }
    }
}
