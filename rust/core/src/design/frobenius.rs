//! The rows of an element with a Frobenius power.
//!
//! They follow the same rules as any element's, with a root β of α in place of α. If β^j = Σ f_k α^k,
//! then row j is Σ f_k row'(k), where row' are the rows without the power. Those are windows onto one
//! series, so the sum is the middle of one product of polynomials: that of f and the series.

use zerocopy::IntoBytes;

use super::layout::RowLayout;
use super::series::write_x_series;
use super::{Design, Element};
use crate::clifford::Quadrant;
use crate::cpu::{Multiplier, prefetch, vectorized, with_width};
use crate::field::Field;
use crate::gf2::middle::middle_products;
use crate::gf2::{Words, bits};
use crate::once::Once;

/// Up to here the powers of every root are kept, which takes up to 8 MB.
const MAX_KEPT_QUBITS: usize = 320;

/// What the elements with one Frobenius power share.
pub(super) struct Root {
    beta: Words,
    /// Its square takes the last of the dual basis of α to that of β.
    scale: Words,
    powers: Once<[Vec<u64>; 2]>,
}

impl Root {
    /// By the number of squarings that lead from α to β.
    fn all(field: &Field) -> Vec<Self> {
        let divisor = field.root(field.derivative(), 1);
        let first = [field.generator(), field.root(field.last_dual(), 1)];
        let next = |pair: &[Words; 2]| Some(pair.each_ref().map(|z| field.square(z)));
        let root = |[beta, dual]: [Words; 2]| Self {
            beta,
            scale: field.mul(&dual, &divisor),
            powers: Once::new(),
        };
        std::iter::successors(Some(first), next).take(field.degree()).map(root).collect()
    }
}

/// Adds the top m bits of a row's product with the `tail`. That turns the first m digits of z / p
/// into z, for the modulus p.
#[inline(always)]
fn add_tail_product(
    row: &mut [u64],
    m: usize,
    tail: &[u64],
    multiplier: Multiplier,
    digits: &mut [u64],
) {
    let (last, spare) = (row.len() - 1, m.wrapping_neg() % 64);
    for from_top in 0..tail.len() {
        let below = if from_top == last { 0 } else { row[last - from_top - 1] };
        digits[from_top] = row[last - from_top] << spare | below >> 1 >> (63 - spare);
    }
    for place in 0..tail.len() {
        for from_top in 0..if tail[place] == 0 { 0 } else { place + 1 } {
            let product = multiplier.product(digits[from_top], tail[place]);
            row[place - from_top] ^= (product >> 64) as u64;
            if from_top < place {
                row[place - from_top - 1] ^= product as u64;
            }
        }
    }
}

impl Design {
    /// Writes for each factor f the row Σ f_k window(m - 1 - k). For an X part that is the part
    /// times f, and for a Z part it is the part times the reverse of f.
    #[inline(never)]
    fn write_multiples(
        &self,
        quadrant: Quadrant,
        series: &[u64],
        factors: &[u64],
        layout: RowLayout,
        out: &mut [u8],
    ) {
        let mut long = bits::zeros(2 * self.field.words());
        bits::xor_shifted(&mut long, series, 64 * self.field.words() + 1 - layout.qubits);
        with_width!(self.field.words(), [1 2 3 4] else 0, N => {
            self.write_middles::<N>(quadrant, &long, factors, layout, out)
        });
    }

    #[inline(always)]
    fn write_middles<const N: usize>(
        &self,
        quadrant: Quadrant,
        long: &[u64],
        factors: &[u64],
        layout: RowLayout,
        out: &mut [u8],
    ) {
        let (m, tail) = (layout.qubits, self.field.tail());
        let multiplier = if N == 0 { Multiplier::best() } else { Multiplier::accelerated() };
        let (is_x, is_lower) =
            (matches!(quadrant, Quadrant::XToX | Quadrant::ZToX), quadrant as usize >= 2);
        let (tail, lowest) = (&tail[..self.field.tail_words()], tail[0]);
        let digits = &mut bits::zeros(tail.len())[..];
        // The usual cases get a loop each, which keeps its values in registers.
        macro_rules! rows {
            ($row:ident $(=> $finish:expr)?) => {
                middle_products::<N>(
                    multiplier,
                    long,
                    factors,
                    #[inline(always)]
                    |j, $row| {
                        let (j, ahead) = if is_lower { (m - 1 - j, -1024) } else { (j, 1024) };
                        $row[$row.len() - 1] &= bits::tail_mask(m);
                        $($finish;)?
                        prefetch(&out[j * layout.width], ahead);
                        layout.put(out, j, $row);
                    },
                )
            };
        }
        match *tail {
            _ if !is_x => rows!(row),
            [_] => rows!(row => add_tail_product(row, m, &[lowest], multiplier, &mut [0])),
            _ => rows!(row => match *tail {
                [_, next] if N != 1 => add_tail_product(row, m, &[lowest, next], multiplier, &mut [0; 2]),
                _ if N == 0 => add_tail_product(row, m, tail, multiplier, digits),
                _ => add_tail_product(row, m, &self.field.tail()[..N], multiplier, &mut [0; N]),
            }),
        }
    }

    /// The first m powers of `beta` end to end, and the same with each reversed.
    #[inline(never)]
    fn powers_of(&self, beta: &[u64]) -> [Vec<u64>; 2] {
        let (field, m, words) = (self.field(), self.qubits(), self.field.words());
        let (mut powers, mut step) = (vec![0; m * words], Words::from(beta));
        let layout = RowLayout { qubits: m, width: 8 * words };
        powers[0] = 1;
        for count in (0..).map(|level| 1 << level).take_while(|&count| count < m) {
            let (done, next) = powers.split_at_mut(count * words);
            let mut series = bits::zeros(2 * words);
            write_x_series(field, &step, &mut series);
            let len = done.len().min(next.len());
            self.write_multiples(
                Quadrant::XToX,
                &series,
                &done[..len],
                layout,
                next.as_mut_bytes(),
            );
            next[..len].iter_mut().for_each(|word| *word = u64::from_le(*word));
            step = field.square(&step);
        }
        let mut reversed = vec![0; m * words];
        vectorized!(for (target, power) in
            reversed.chunks_exact_mut(words).zip(powers.chunks_exact(words))
        {
            bits::write_reversed(target, power, m);
        });
        [powers, reversed]
    }
}

impl Element<'_> {
    pub(super) fn write_frobenius_rows(self, layout: RowLayout, mut quadrants: [&mut [u8]; 4]) {
        let (design, field, [a, b, c, d]) = (self.design, self.design.field(), self.matrix());
        let m = layout.qubits;
        let root = &design.roots.get_or_init(|| Root::all(field))[m - self.power()];
        let make = || design.powers_of(&root.beta);
        let powers = if m <= MAX_KEPT_QUBITS { root.powers.get_or_init(make) } else { &make() };
        let parameters = [d, b, &field.mul(c, &root.scale), &field.mul(a, &root.scale)];
        let series = &mut bits::zeros(design.series_len())[..];
        for (i, quadrant) in Quadrant::ALL.into_iter().enumerate() {
            design.write_series(quadrant, parameters[i], series);
            design.write_multiples(quadrant, series, &powers[i % 2], layout, quadrants[i]);
        }
        for rows in &mut quadrants[2..] {
            layout.add_horner_terms(&design.exponents, 1, rows);
        }
    }
}
