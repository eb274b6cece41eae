//! The rows of an element with a Frobenius power.

use super::layout::Layout;
use super::{Design, Element};
use crate::cpu::vectorized;
use crate::gf2::arithmetic::{Arithmetic, with_arithmetic};
use crate::gf2::{Words, bits};

pub(super) type Root = [Words; 2];

impl Design {
    /// α and the last of the dual basis, after this many square roots.
    fn roots(&self, power: usize) -> &[Words; 2] {
        let (field, m) = (self.field(), self.qubits());
        let squares = self.roots.get_or_init(|| {
            let next = |pair: &[Words; 2]| Some(pair.each_ref().map(|z| field.square(z)));
            let first = [field.generator(), field.last_dual().into()];
            std::iter::successors(Some(first), next).take(m).collect()
        });
        &squares[(m - power) % m]
    }
}

impl Element<'_> {
    /// The rows follow the same two rules with a root of α for α, so each is one product.
    #[inline(never)]
    pub(super) fn write_frobenius_rows<const W: usize>(
        self,
        layout: Layout,
        [xx, xz, zx, zz]: &mut [&mut [u8]; 4],
    ) {
        let (field, [a, b, c, d]) = (self.design.field(), self.matrix());
        let (m, [root, last_dual]) = (field.degree(), self.design.roots(self.power()));
        vectorized!(with_arithmetic!(field, W, ring => {
            let (root, last_dual) = (ring.load(root), ring.load(last_dual));
            // A Z part is kept times p'(α), so that a quotient gives it in the dual basis.
            let derivative = ring.load(field.derivative());
            let mut x = ring.squared(&ring.load(d));
            let mut z = ring.times(&ring.squared(&ring.load(b)), &derivative);
            let last_x = ring.times(&ring.squared(&ring.load(c)), &last_dual);
            let last_z = ring.times(&ring.squared(&ring.load(a)), &last_dual);
            let last_z = ring.times(&last_z, &derivative);
            let (mut lower_x, mut lower_z) = (ring.load(&last_x), ring.load(&last_z));
            for (upper, lower) in (0..m).zip((0..m).rev()) {
                layout.put::<W>(xx, upper, &x);
                layout.put::<W>(xz, upper, &ring.reversed(&ring.quotient(&z)));
                layout.put::<W>(zx, lower, &lower_x);
                layout.put::<W>(zz, lower, &ring.reversed(&ring.quotient(&lower_z)));
                (x, z) = (ring.times(&x, &root), ring.times(&z, &root));
                (lower_x, lower_z) = (ring.times(&lower_x, &root), ring.times(&lower_z, &root));
                if bits::get(field.tail(), lower) {
                    bits::xor_into(&mut lower_x, &last_x);
                    bits::xor_into(&mut lower_z, &last_z);
                }
            }
        }));
    }
}
