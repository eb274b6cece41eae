//! What a circuit is made for.
//!
//! An element is the 6m bits of its record, and has methods of synthesis of its own. Any other Clifford
//! is the 4m² + 2m bits of its tableau.

use std::borrow::Cow;

use super::Element;
use crate::clifford::Tableau;

/// A design element or any other Clifford.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Element(Element<'a>),
    Clifford(&'a Tableau),
}

impl<'a> Operand<'a> {
    #[inline(always)]
    pub fn signs(self) -> &'a [u64] {
        match self {
            Self::Element(element) => element.signs(),
            Self::Clifford(tableau) => tableau.signs(),
        }
    }

    #[inline(always)]
    pub fn qubits(self) -> usize {
        match self {
            Self::Element(element) => element.design.qubits(),
            Self::Clifford(tableau) => tableau.qubits(),
        }
    }

    pub fn is_element(self) -> bool {
        matches!(self, Self::Element(_))
    }

    pub fn tableau(self) -> Cow<'a, Tableau> {
        match self {
            Self::Element(element) => Cow::Owned(element.tableau()),
            Self::Clifford(tableau) => Cow::Borrowed(tableau),
        }
    }
}
