//! The image of one Pauli under each operation of a batch.
//!
//! The image is the product of the rows that the Pauli's bits select. A row is i^(x·z) X^x Z^z, and
//! X^x Z^z X^x' Z^z' = (-1)^(z·x') X^(x+x') Z^(z+z'). Both dot products are sums over the qubits, so
//! their terms are kept bit by bit, and are counted only at the end.

use std::ops::Range;

use super::{Batch, Source};
use crate::clifford::Quadrant;
use crate::cpu::{vectorized, with_width};
use crate::design::{Design, Element, Operation, Scratch};
use crate::gf2::bits;
use crate::job::shares;
use crate::{Job, Result, ensure};

/// The packed X rows, the packed Z rows, and a byte for each sign.
type Images<'a> = [&'a mut [u8]; 3];

/// i^|turns| (-1)^|crossings| X^x Z^z.
#[derive(Clone, Copy)]
struct Product<const W: usize> {
    x: [u64; W],
    z: [u64; W],
    crossings: [u64; W],
    turns: [u64; W],
}

impl<const W: usize> Product<W> {
    #[inline(always)]
    fn hermitian(x: [u64; W], z: [u64; W]) -> Self {
        let mut turns = x;
        for i in 0..W {
            turns[i] &= z[i];
        }
        Self { x, z, crossings: [0; W], turns }
    }

    #[inline(always)]
    fn times(mut self, right: Self) -> Self {
        for i in 0..W {
            // Two turns in one place are a sign.
            self.crossings[i] ^=
                right.crossings[i] ^ self.z[i] & right.x[i] ^ self.turns[i] & right.turns[i];
            self.turns[i] ^= right.turns[i];
            self.x[i] ^= right.x[i];
            self.z[i] ^= right.z[i];
        }
        self
    }

    /// The product of its two halves, which have `H` words each.
    #[inline(always)]
    fn folded<const H: usize>(self) -> Product<H> {
        let half = |at: usize| {
            let part = |words: &[u64; W]| words.as_chunks::<H>().0[at];
            Product {
                x: part(&self.x),
                z: part(&self.z),
                crossings: part(&self.crossings),
                turns: part(&self.turns),
            }
        };
        half(0).times(half(1))
    }

    /// The power of i by which its first `words` lead the Hermitian Pauli with their bits.
    #[inline(always)]
    fn quarter_turns(&self, words: usize) -> u32 {
        // Three turns are one back.
        let of_word = |i: usize| {
            self.turns[i].count_ones()
                + 2 * self.crossings[i].count_ones()
                + 3 * (self.x[i] & self.z[i]).count_ones()
        };
        (0..W).map(|i| if i < words { of_word(i) } else { 0 }).sum()
    }
}

/// The power of i that the Ys of `pauli` add to its image, with the `signs` of the rows it selects.
#[inline(always)]
fn outer_turns(pauli: &[u64], signs: &[u64]) -> u32 {
    let (x, z) = pauli.split_at(pauli.len() / 2);
    bits::overlap(x, z) + 2 * u32::from(bits::dot(pauli, signs))
}

impl Batch {
    /// `pauli` is Hermitian and positive, and laid out as a row of a tableau.
    pub fn conjugate(&self, pauli: &[u64], mut out: Images<'_>, job: &Job) -> Result<()> {
        let sizes = [self.qubits.div_ceil(8), self.qubits.div_ceil(8), 1];
        let fit = out.iter().zip(sizes).all(|(array, size)| array.len() == self.len * size);
        ensure!(fit, "the arrays do not have the batch's size");
        let parts = shares(self.len).map(|span| {
            let part: Images<'_> = std::array::from_fn(|i| {
                out[i].split_off_mut(..span.len() * sizes[i]).expect("checked sizes")
            });
            (part, span)
        });
        job.map(parts, |(part, span)| self.conjugate_span(pauli, span, part, job))?;
        Ok(())
    }

    fn conjugate_span(
        &self,
        pauli: &[u64],
        span: Range<usize>,
        mut out: Images<'_>,
        job: &Job,
    ) -> Result<()> {
        let (m, first) = (self.qubits, span.start);
        if let Some(design) = self.small_design().filter(|_| m <= 16) {
            let pauli = [pauli[0], pauli[1]];
            return self.for_each_run(span, job, |slot, records| {
                vectorized!(match m.div_ceil(8) {
                    1 => conjugate_small::<1>(design, records, pauli, slot, &mut out),
                    _ => conjugate_small::<2>(design, records, pauli, slot, &mut out),
                });
            });
        }
        let mut scratch = Vec::new();
        if let Source::Design(design, _) = &*self.source {
            return self.for_each_run(span, job, |slot, records| {
                conjugate_elements(design, records, pauli, slot, &mut out, &mut scratch)
            });
        }
        self.for_each(span, job, |index, operation| {
            match operation {
                Operation::Element(Element { design, record }) => {
                    conjugate_elements(design, record, pauli, index - first, &mut out, &mut scratch)
                }
                Operation::Clifford(tableau) => {
                    let (image, is_negative) = tableau.conjugate(pauli);
                    write_image(&image, is_negative, m.div_ceil(8), index - first, &mut out);
                }
            }
            Ok(())
        })
    }
}

#[inline(always)]
fn write_image(image: &[u64], is_negative: bool, width: usize, slot: usize, out: &mut Images<'_>) {
    for (array, half) in out.iter_mut().zip(image.chunks(image.len() / 2)) {
        bits::write_bytes(&mut array[slot * width..][..width], half);
    }
    out[2][slot] = is_negative.into();
}

/// Writes the images under some records from `slot` on.
fn conjugate_elements(
    design: &Design,
    records: &[u64],
    pauli: &[u64],
    slot: usize,
    out: &mut Images<'_>,
    scratch: &mut Scratch,
) {
    let (m, words, len) = (design.qubits(), design.field().words(), design.record_len());
    let (count, image) = (design.scratch_run(), &mut bits::zeros(2 * words)[..]);
    for (run, slot) in records.chunks(count * len).zip((slot..).step_by(count)) {
        let [xx, xz, zx, zz] = design.scratch_words(run, scratch);
        for (index, record) in run.chunks(len).enumerate() {
            let (at, signs) = (index * m * words, design.element(record).signs());
            let rows = [&xx[at..], &xz[at..], &zx[at..], &zz[at..]];
            let is_negative = with_width!(words, [1 2] else 4, W => {
                conjugate_one::<W>(rows, signs, pauli, image)
            });
            write_image(image, is_negative, m.div_ceil(8), slot + index, out);
        }
    }
}

/// Writes the image, `W` words at a time, and returns whether it is negative.
#[inline(always)]
fn conjugate_one<const W: usize>(
    quadrants: [&[[u8; 8]]; 4],
    signs: &[u64],
    pauli: &[u64],
    image: &mut [u64],
) -> bool {
    let words = if W <= 2 { W } else { pauli.len() / 2 };
    let (pauli, (image_x, image_z)) = (&pauli[..2 * words], image[..2 * words].split_at_mut(words));
    let mut turns = outer_turns(pauli, signs);
    for start in (0..words).step_by(W) {
        let mut product = Product::hermitian([0; W], [0; W]);
        for (half, rows) in pauli.chunks(words).zip(quadrants.chunks(2)) {
            for (word, &selected) in half.iter().enumerate() {
                for j in bits::word_ones(selected).map(|bit| 64 * word + bit) {
                    // Words past the row's end belong to the next row, and are never counted.
                    let (x, z) = (&rows[0][j * words + start..], &rows[1][j * words + start..]);
                    product = product.times(Product::hermitian(words_of(x), words_of(z)));
                }
            }
        }
        let slice = start..words.min(start + W);
        turns += product.quarter_turns(slice.len());
        bits::store(&mut image_x[slice.clone()], &product.x);
        bits::store(&mut image_z[slice], &product.z);
    }
    turns & 2 != 0
}

#[inline(always)]
fn words_of<const W: usize>(row: &[[u8; 8]]) -> [u64; W] {
    let (row, mut words) = (&row[..W], [0; W]);
    for i in 0..W {
        words[i] = u64::from_le_bytes(row[i]);
    }
    words
}

/// A word holds several rows of `WIDTH` bytes. Rows of different qubits commute, so each lane
/// makes a product of its own, and the lanes are multiplied at the end.
#[inline(always)]
fn conjugate_small<const WIDTH: usize>(
    design: &Design,
    run: &[u64],
    pauli: [u64; 2],
    slot: usize,
    out: &mut Images<'_>,
) {
    let selected: [[u64; 4]; 2] = pauli.map(|half| {
        let lanes: [u8; 32] = std::array::from_fn(|byte| bits::mask(half >> (byte / WIDTH)) as u8);
        std::array::from_fn(|i| u64::from_le_bytes(lanes.as_chunks().0[i]))
    });
    let plain = design.small_tables(0);
    for (index, record @ [.., power]) in (slot..).zip(run.as_chunks::<7>().0) {
        let tables = if *power == 0 { plain } else { design.small_tables(*power as usize) };
        let mut blocks = [[0; 4]; 4];
        for (block, quadrant) in blocks.iter_mut().zip(Quadrant::ALL) {
            [*block] = tables.quadrant::<WIDTH, 1>(quadrant, record);
            for i in 0..4 {
                block[i] &= selected[quadrant as usize / 2][i];
            }
        }
        let [xx, xz, zx, zz] = blocks;
        let lanes = Product::hermitian(xx, xz).times(Product::hermitian(zx, zz));
        let mut product = lanes.folded::<2>().folded::<1>();
        let ([mut x], [mut z]) = (product.x, product.z);
        for fold in 0..4 - WIDTH {
            let shift = 32 >> fold;
            let low = (1 << shift) - 1;
            product.crossings[0] ^= z & low & x >> shift;
            (x, z) = (x & low ^ x >> shift, z & low ^ z >> shift);
        }
        (product.x, product.z) = ([x], [z]);
        out[0].as_chunks_mut::<WIDTH>().0[index].copy_from_slice(&x.to_le_bytes()[..WIDTH]);
        out[1].as_chunks_mut::<WIDTH>().0[index].copy_from_slice(&z.to_le_bytes()[..WIDTH]);
        out[2][index] =
            ((product.quarter_turns(1) + outer_turns(&pauli, &record[4..6])) >> 1 & 1) as u8;
    }
}
