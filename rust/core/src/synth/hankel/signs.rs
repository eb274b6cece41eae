//! The signs of a product of Hankel layers, from the field and without simulating any gate.
//!
//! Write a Pauli as i^f X^x Z^ζ, with x and ζ in the field. With the right Paulis after it, the
//! upper factor with the corner w adds w²x to ζ and Q(wx) to f, where Q is the trace modulo 4. A
//! lower factor does the same with x and ζ exchanged. In each row of the tableau, x and ζ stay
//! multiples of one basis element, so all rows of a half share the multipliers.

use super::Triangular;
use crate::clifford::Axis;
use crate::design::Element;
use crate::gf2::{Words, bits};

/// Where the element's signs differ from those of its `factors` followed by the Pauli `after`.
pub fn wrong_signs(element: Element<'_>, factors: &[Triangular], mut after: Words) -> Words {
    let (design, field) = (element.design, element.design.field());
    let (m, words) = (field.degree(), field.words());
    // With its halves exchanged, a Pauli's product with a row says whether they anticommute.
    after.rotate_left(words);
    let (mut phases, mut flips) = (element.phases(&after, &mut Vec::new()), bits::zeros(2 * words));
    for (half, phases) in phases.chunks_mut(m).enumerate() {
        let mut multipliers = [bits::zeros(words), bits::zeros(words)];
        multipliers[half] = field.one();
        for (axis, root) in factors {
            let read = usize::from(*axis == Axis::X);
            let scaled = field.mul(root, &multipliers[read]);
            if !bits::is_zero(&scaled) {
                let turns =
                    field.quarter_traces(&design.unrooted(&scaled, element.power()), half == 1);
                phases
                    .iter_mut()
                    .zip(turns)
                    .for_each(|(own, turns)| *own = own.wrapping_sub(turns));
                bits::xor_into(&mut multipliers[1 - read], &field.mul(root, &scaled));
            }
        }
        for (row, phase) in phases.iter().enumerate() {
            bits::flip_if(&mut flips[half * words..], row, phase & 2 != 0);
        }
    }
    flips
}
