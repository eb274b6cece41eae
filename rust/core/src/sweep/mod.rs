//! Gate counts over many elements.

mod costs;
mod paper;

pub use costs::{Tally, tally_costs};
pub use paper::{MAX_PAPER_QUBITS, w_inverse_lines, worst_lines};
