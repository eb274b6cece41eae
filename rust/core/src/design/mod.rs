//! The Kerdock design: SL(2, 2^m), with or without Frobenius maps, acting on m qubits.

mod element;
mod low_tail;
mod operation;
mod product;
mod quarter_trace;
mod rows;
mod stream;
mod tables;
mod windows;

use std::sync::Arc;

pub use element::Element;
pub use operation::Operation;
pub(crate) use rows::{Row, Scratch};
pub(crate) use tables::SmallTables;

use self::low_tail::LowTail;
use crate::clifford::{Quadrant, Tableau};
use crate::cpu::with_width;
use crate::field::Field;
use crate::gf2::{Words, bits};
use crate::once::Once;
use crate::{Result, ensure};

pub struct Design {
    field: Arc<Field>,
    frobenius: bool,
    low_tail: Option<LowTail>,
    /// One for each Frobenius power, where m is small enough.
    small_tables: Vec<Once<SmallTables>>,
    /// What `roots` returns, by the number of squarings.
    squares: Once<Vec<[Words; 2]>>,
    /// The inverse of each element, where m is so small that sampling often needs one.
    inverses: Vec<u64>,
}

impl Design {
    pub fn new(field: Arc<Field>, frobenius: bool) -> Self {
        let tabulated = if field.degree() <= SmallTables::MAX_QUBITS { field.degree() } else { 0 };
        let small_tables = (0..tabulated).map(|_| Once::new()).collect();
        let inverse = |z| field.inverse(&[z]).map_or(0, |inverse| inverse[0]);
        let inverses =
            (0..if field.degree() <= 6 { 1 << field.degree() } else { 0 }).map(inverse).collect();
        let (low_tail, squares) = (LowTail::of(&field), Once::new());
        Self { low_tail, field, frobenius, small_tables, squares, inverses }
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

    /// α and the last of the dual basis, after this many square roots.
    fn roots(&self, power: usize) -> &[Words; 2] {
        let (field, m) = (self.field(), self.qubits());
        let squares = self.squares.get_or_init(|| {
            let next = |pair: &[Words; 2]| Some(pair.each_ref().map(|z| field.square(z)));
            let first = [field.generator(), field.last_dual().into()];
            std::iter::successors(Some(first), next).take(m).collect()
        });
        &squares[(m - power) % m]
    }

    #[inline(always)]
    pub(crate) fn small_tables(&self, power: usize) -> &SmallTables {
        self.small_tables[power].get_or_init(|| SmallTables::new(self, power))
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
        with_width!(tableau.words(), W => {
            let mut scratch = Vec::new();
            let rows = self.write_scratch_rows::<W>(&mut scratch);
            for (quadrant, rows) in Quadrant::ALL.into_iter().zip(rows.chunks(self.design.qubits())) {
                for (j, row) in rows.iter().enumerate() {
                    bits::store(tableau.part_mut(quadrant, j), &row.map(u64::from_le_bytes));
                }
            }
        });
        tableau.flip_signs(self.signs());
        tableau
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::tests::{MODULI, field};

    #[test]
    fn sampled_elements_have_the_matrix_of_the_structure_lemma() {
        for (exponents, frobenius) in MODULI.into_iter().flat_map(|e| [(e, false), (e, true)]) {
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
                assert_eq!(design.recognize(&tableau, element.power()).as_deref(), Some(record));
            }
        }
    }
}
