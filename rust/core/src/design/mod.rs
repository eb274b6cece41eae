//! The Kerdock design: SL(2, 2^m), with or without Frobenius maps, acting on m qubits.
//!
//! An element is a matrix `[[a, b], [c, d]]` over GF(2^m) with ad + bc = 1, a Frobenius power i and 2m
//! signs. With A_z for multiplication by z, R for squaring and W for the trace form, its symplectic
//! matrix is that of the paper's Lemma `Pstar_structure`:
//!
//! ```text
//! [ R^-i A_d²          R^-i A_b² W   ]
//! [ W^-1 R^-i A_c²     (A_a² R^i)^T  ]
//! ```
//!
//! `stream` draws the parameters, `rows` writes this matrix, and `product` multiplies elements.

mod element;
mod frobenius;
mod layout;
mod operand;
mod product;
mod quarter_trace;
mod recurrence;
mod rows;
mod series;
mod stream;
mod tables;
mod windows;

use std::sync::Arc;

pub use element::Element;
pub use operand::Operand;
pub(crate) use rows::Scratch;
pub(crate) use tables::Tables;

use self::frobenius::Root;
use self::windows::{MAX_TERMS, Windows};
use crate::clifford::{Quadrant, Tableau};
use crate::field::Field;
use crate::gf2::{Words, bits};
use crate::once::Once;
use crate::{Result, ensure};

pub struct Design {
    field: Arc<Field>,
    frobenius: bool,
    /// The exponents of the modulus's terms between 1 and x^m, highest first.
    exponents: Vec<usize>,
    /// For the X parts of rows, and for their Z parts.
    windows: [Windows; 2],
    series_tables: Once<Tables>,
    /// One for each Frobenius power, where m is small enough.
    small_tables: Vec<Once<Tables>>,
    roots: Once<Vec<Root>>,
    /// The inverse of each element, where m is so small that sampling often needs one.
    inverses: Vec<u64>,
}

impl Design {
    pub fn new(field: Arc<Field>, frobenius: bool) -> Self {
        let tabulated =
            if field.degree() <= Tables::MAX_PACKED_QUBITS { field.degree() } else { 0 };
        let small_tables = (0..tabulated).map(|_| Once::new()).collect();
        let inverse = |z| field.inverse(&[z]).map_or(0, |inverse| inverse[0]);
        let inverses =
            (0..if field.degree() <= 6 { 1 << field.degree() } else { 0 }).map(inverse).collect();
        let exponents: Vec<_> =
            (1..field.degree()).rev().filter(|&e| bits::get(field.tail(), e)).collect();
        let (series_tables, roots) = (Once::new(), Once::new());
        let terms = &exponents[..exponents.len().min(MAX_TERMS)];
        let windows = [terms, &[]].map(|terms| Windows::new(field.degree(), terms));
        Self { exponents, windows, series_tables, field, frobenius, small_tables, roots, inverses }
    }

    #[inline(always)]
    pub fn field(&self) -> &Field {
        &self.field
    }

    #[inline(always)]
    pub fn qubits(&self) -> usize {
        self.field.degree()
    }

    /// The number of Frobenius powers in the group.
    #[inline(always)]
    pub fn powers(&self) -> usize {
        if self.frobenius { self.qubits() } else { 1 }
    }

    /// The length of an element's record in words.
    #[inline(always)]
    pub fn record_len(&self) -> usize {
        6 * self.field.words() + 1
    }

    #[inline(always)]
    pub fn element<'a>(&'a self, record: &'a [u64]) -> Element<'a> {
        Element { design: self, record }
    }

    #[inline(always)]
    pub(crate) fn small_tables(&self, power: usize) -> &Tables {
        self.small_tables[power].get_or_init(|| self.packed_tables(power))
    }

    fn packed_tables(&self, power: usize) -> Tables {
        let (m, width) = (self.qubits(), self.qubits().div_ceil(8));
        Tables::new(m, Tables::vectors(width), &|z| {
            let tableau = self.element(&[z[0], z[0], z[0], z[0], 0, 0, power as u64]).tableau();
            Quadrant::ALL.map(|quadrant| {
                let mut packed = vec![0; m * width];
                tableau.write_quadrant(quadrant, &mut packed);
                bits::from_bytes(&packed, width * width).into_vec()
            })
        })
    }

    /// Checks that a record from outside names an element.
    pub fn check(&self, record: &[u64]) -> Result<()> {
        let (field, m) = (self.field(), self.qubits());
        ensure!(record.len() == self.record_len(), "an element's record has the wrong size");
        let fits = |value: &[u64]| bits::highest(value).is_none_or(|top| top < m);
        ensure!(
            record.chunks_exact(field.words()).take(6).all(fits),
            "a parameter exceeds {m} bits"
        );
        let element = self.element(record);
        ensure!(element.power() < self.powers(), "power must be below {}", self.powers());
        let [a, b, c, d] = element.matrix();
        let determinant = bits::sum(&field.mul(a, d), &field.mul(b, c));
        ensure!(determinant == field.one(), "ad + bc must be 1 in GF(2^{m})");
        Ok(())
    }

    /// The record of the element that equals `tableau` and has this Frobenius power, if any.
    pub fn recognize(&self, tableau: &Tableau, power: usize) -> Option<Words> {
        // The images of 1, as an X part and as a Z part, hold the squares of the parameters.
        let (field, words) = (self.field(), self.field.words());
        let mut z_part = bits::zeros(words);
        z_part.extend(field.to_dual(&field.one()));
        let (z_image, _) = tableau.conjugate(&z_part);
        let squares = [
            field.undo_dual(&z_image[words..]),
            field.undo_dual(tableau.part(Quadrant::XToZ, 0)),
            z_image[..words].into(),
            tableau.part(Quadrant::XToX, 0).into(),
        ];
        let mut record: Words = squares.iter().flat_map(|square| field.root(square, 1)).collect();
        record.extend_from_slice(tableau.signs());
        record.push(power as u64);
        (self.element(&record).tableau() == *tableau).then_some(record)
    }
}

impl Element<'_> {
    pub fn tableau(self) -> Tableau {
        let mut tableau = Tableau::blank(self.design.qubits());
        let (words, scratch) = (tableau.words(), &mut Vec::new());
        for (quadrant, rows) in
            Quadrant::ALL.into_iter().zip(self.design.scratch_words(self.record, scratch))
        {
            for (j, row) in rows.chunks_exact(words).take(self.design.qubits()).enumerate() {
                let pairs = tableau.part_mut(quadrant, j).iter_mut().zip(row);
                pairs.for_each(|(word, &bytes)| *word = u64::from_le_bytes(bytes));
            }
        }
        tableau.flip_signs(self.signs());
        tableau
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::tests::{MODULI, field};

    /// Both sides of each threshold in the width of a row, and in a tail's number and height of
    /// terms.
    const EDGES: [&[usize]; 15] = [
        &[8, 7, 6, 5, 4, 2, 0],
        &[131, 130, 126, 4, 2, 1, 0],
        &[263, 262, 258, 37, 2, 1, 0],
        &[47, 42, 0],
        &[74, 35, 0],
        &[72, 69, 63, 62, 0],
        &[182, 81, 0],
        &[192, 7, 2, 1, 0],
        &[193, 15, 0],
        &[225, 32, 0],
        &[256, 10, 5, 2, 0],
        &[257, 12, 0],
        &[383, 293, 0],
        &[513, 26, 0],
        &[571, 10, 5, 2, 0],
    ];

    #[test]
    fn sampled_elements_have_the_matrix_of_the_structure_lemma() {
        for (exponents, frobenius) in
            MODULI.into_iter().chain(EDGES).flat_map(|e| [(e, false), (e, true)])
        {
            let design = Design::new(Arc::new(field(exponents)), frobenius);
            let mut records = vec![0; 5 * design.record_len()];
            design.sample(&[3; 32], 0..5, &mut records);
            for record in records.chunks(design.record_len()) {
                design.check(record).unwrap();
                let (element, field) = (design.element(record), design.field());
                let [a, b, c, d] = element.matrix().map(|z| field.mul_matrix(&field.square(z)));
                let (w, root) =
                    (field.hankel_matrix(&field.one()), field.root_matrix(element.power()));
                let expected = [
                    root.mul(&d),
                    root.mul(&b).mul(&w),
                    w.inverse().unwrap().mul(&root).mul(&c),
                    a.mul(&root.inverse().unwrap()).transpose(),
                ];
                let tableau = element.tableau();
                assert_eq!(tableau.quadrants(), expected);
                assert_eq!(element.to_bytes(), tableau.to_bytes());
                assert_eq!(design.recognize(&tableau, element.power()).as_deref(), Some(record));
            }
        }
    }
}
