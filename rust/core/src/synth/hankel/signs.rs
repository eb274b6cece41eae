//! The signs of a product of Hankel layers, from the field and without simulating any gate.
//!
//! Write a Pauli as i^f X^x Z^ζ, with x and ζ in the field. With the right Paulis after it, the
//! upper factor with the corner w adds w²x to ζ and Q(wx) to f, where Q is the trace modulo 4. A
//! lower factor does the same with x and ζ exchanged. In each row of the tableau, x and ζ stay
//! multiples of one basis element, so all rows of a half share the multipliers.

use super::factors::{Factors, Layer};
use crate::clifford::Axis;
use crate::design::Element;
use crate::gf2::{Words, bits};

/// Where the element's signs differ from those of its `factors` followed by the Pauli `after`.
pub fn wrong_signs(element: Element<'_>, factors: &Factors, mut after: Words) -> Words {
    let (design, field) = (element.design, element.design.field());
    let (m, words) = (field.degree(), field.words());
    // With its halves exchanged, a Pauli's product with a row says whether they anticommute.
    after.rotate_left(words);
    let (phases, mut flips) = (element.phases(&after, &mut Vec::new()), bits::zeros(2 * words));
    for (half, phases) in phases.chunks(m).enumerate() {
        let mut multipliers = [bits::zeros(words), bits::zeros(words)];
        multipliers[half] = field.one();
        // A sum of values of Q is that at the sum, but for the traces of the products in pairs.
        let (mut sum, mut pairs) = (bits::zeros(words), bits::zeros(words));
        for Layer { split, corner, .. } in factors.layers() {
            let read = usize::from(split.wires().0 == Axis::X);
            let scaled = field.mul(corner, &multipliers[read]);
            bits::xor_into(&mut pairs, &field.mul(&sum, &scaled));
            bits::xor_into(&mut sum, &scaled);
            bits::xor_into(&mut multipliers[1 - read], &field.mul(corner, &scaled));
        }
        let [sum, pairs] = [sum, pairs].map(|z| design.unrooted(&z, element.power()));
        let turns = field.quarter_traces_with(&sum, &pairs, half == 1);
        for (row, (phase, turns)) in phases.iter().zip(turns).enumerate() {
            bits::flip_if(&mut flips[half * words..], row, phase.wrapping_sub(turns) & 2 != 0);
        }
    }
    flips
}
