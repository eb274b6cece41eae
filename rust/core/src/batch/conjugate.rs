//! The image of one Pauli under each operation of a batch.
//!
//! The image is the product of the rows that the Pauli's bits select. A row is i^(x·z) X^x Z^z, and
//! X^x Z^z X^x' Z^z' = (-1)^(z·x') X^(x+x') Z^(z+z'). Both dot products are sums over the qubits, so
//! their terms are kept bit by bit, and are counted only at the end.

use std::ops::Range;

use super::{Batch, Source};
use crate::clifford::Quadrant;
use crate::cpu::{Plain, Vector, with_vector};
use crate::design::{Design, Element, Operand, Scratch};
use crate::gf2::bits;
use crate::job::shares;
use crate::{Job, Result, ensure};

/// The packed X rows, the packed Z rows, and a byte for each sign.
type Images<'a> = [&'a mut [u8]; 3];

/// i^|turns| (-1)^|crossings| X^x Z^z.
#[derive(Clone, Copy)]
struct Product<V> {
    x: V,
    z: V,
    crossings: V,
    turns: V,
}

impl<V: Vector> Product<V> {
    #[inline(always)]
    fn hermitian(x: V, z: V) -> Self {
        Self { x, z, crossings: V::zero(), turns: x & z }
    }

    #[inline(always)]
    fn times(self, right: Self) -> Self {
        // Two turns in one place are a sign.
        let crossings =
            self.crossings ^ right.crossings ^ self.z & right.x ^ self.turns & right.turns;
        Self {
            x: self.x ^ right.x,
            z: self.z ^ right.z,
            crossings,
            turns: self.turns ^ right.turns,
        }
    }

    /// The product of its two halves.
    #[inline(always)]
    fn folded<H: Vector>(self) -> Product<H> {
        let half = |at: usize| {
            let part = |vector: V| H::load(&vector.words()[at..]);
            Product {
                x: part(self.x),
                z: part(self.z),
                crossings: part(self.crossings),
                turns: part(self.turns),
            }
        };
        half(0).times(half(H::WORDS))
    }

    /// The power of i by which it leads the Hermitian Pauli with its bits, on the `counted` qubits.
    #[inline(always)]
    fn quarter_turns(&self, counted: V) -> u32 {
        // Three turns are one back.
        (self.turns & counted).count_ones()
            + 2 * (self.crossings & counted).count_ones()
            + 3 * (self.x & self.z & counted).count_ones()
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
                with_vector!(V => match m.div_ceil(8) {
                    1 => conjugate_small::<V, 1>(design, records, pauli, slot, &mut out),
                    _ => conjugate_small::<V, 2>(design, records, pauli, slot, &mut out),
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
                Operand::Element(Element { design, record }) => {
                    conjugate_elements(design, record, pauli, index - first, &mut out, &mut scratch)
                }
                Operand::Clifford(tableau) => {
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
            let is_negative =
                with_vector!(words, V => conjugate_one::<V>(rows, signs, pauli, image));
            write_image(image, is_negative, m.div_ceil(8), slot + index, out);
        }
    }
}

/// Writes the image, a vector at a time, and returns whether it is negative.
#[inline(always)]
fn conjugate_one<V: Vector>(
    quadrants: [&[[u8; 8]]; 4],
    signs: &[u64],
    pauli: &[u64],
    image: &mut [u64],
) -> bool {
    let words = if V::WORDS <= 2 { V::WORDS } else { pauli.len() / 2 };
    let (pauli, (image_x, image_z)) = (&pauli[..2 * words], image[..2 * words].split_at_mut(words));
    let mut turns = outer_turns(pauli, signs);
    for start in (0..words).step_by(V::WORDS) {
        let mut product = Product::hermitian(V::zero(), V::zero());
        for (half, rows) in pauli.chunks(words).zip(quadrants.chunks(2)) {
            for (word, &selected) in half.iter().enumerate() {
                for j in bits::word_ones(selected).map(|bit| 64 * word + bit) {
                    // Words past the row's end belong to the next row, and are never counted.
                    let (x, z) = (&rows[0][j * words + start..], &rows[1][j * words + start..]);
                    product = product.times(Product::hermitian(
                        V::load_bytes(x.as_flattened()),
                        V::load_bytes(z.as_flattened()),
                    ));
                }
            }
        }
        turns += product.quarter_turns(V::load(&[!0; 4][..(words - start).min(4)]));
        product.x.store(&mut image_x[start..]);
        product.z.store(&mut image_z[start..]);
    }
    turns & 2 != 0
}

/// A word holds several rows of `WIDTH` bytes. Rows of different qubits commute, so each lane
/// makes a product of its own, and the lanes are multiplied at the end.
#[inline(always)]
fn conjugate_small<V: Vector, const WIDTH: usize>(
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
        let mut blocks = [V::zero(); 4];
        for (block, quadrant) in blocks.iter_mut().zip(Quadrant::ALL) {
            let [rows] = tables.quadrant::<WIDTH, 1>(quadrant, record);
            *block = V::load(&rows) & V::load(&selected[quadrant as usize / 2]);
        }
        let [xx, xz, zx, zz] = blocks;
        let lanes = Product::hermitian(xx, xz).times(Product::hermitian(zx, zz));
        let mut product = lanes.folded::<Plain<2>>().folded::<Plain<1>>();
        let [mut x, mut z, mut crossings] =
            [product.x, product.z, product.crossings].map(|word| word.words()[0]);
        for fold in 0..4 - WIDTH {
            let shift = 32 >> fold;
            let low = (1 << shift) - 1;
            crossings ^= z & low & x >> shift;
            (x, z) = (x & low ^ x >> shift, z & low ^ z >> shift);
        }
        [product.x, product.z, product.crossings] =
            [x, z, crossings].map(|word| Plain::load(&[word]));
        out[0].as_chunks_mut::<WIDTH>().0[index].copy_from_slice(&x.to_le_bytes()[..WIDTH]);
        out[1].as_chunks_mut::<WIDTH>().0[index].copy_from_slice(&z.to_le_bytes()[..WIDTH]);
        out[2][index] =
            ((product.quarter_turns(Plain::load(&[!0])) + outer_turns(&pauli, &record[4..6])) >> 1
                & 1) as u8;
    }
}
