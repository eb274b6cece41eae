//! A batch's circuits as one text, for the command line.
//!
//! In Stim's language, the item at position 7 is the line `# element 7`, its gates and an empty line.

use super::Batch;
use crate::circuit::text::Dialect;
use crate::circuit::{Circuit, Printer};
use crate::design::{Element, Operand};
use crate::gf2::bits;
use crate::job::shares;
use crate::{Job, Result, bigint};

#[derive(Clone, Copy)]
pub enum Listing {
    /// One program after another, each under a comment with its position.
    Programs(Dialect),
    /// One JSON object a line, with the circuit in Stim's language.
    JsonLines,
}

const JSON_LINES_VERSION: u32 = 1;

impl Batch {
    /// The text in pieces, in order. `compile` gives circuits on `width` qubits.
    pub fn listing(
        &self,
        listing: Listing,
        job: &Job,
        compile: impl Fn(Operand<'_>) -> Result<Circuit> + Sync,
        width: usize,
    ) -> Result<Vec<Vec<u8>>> {
        let printer = match listing {
            Listing::Programs(dialect) => Printer::new(dialect, width),
            Listing::JsonLines => Printer::with_line_end(Dialect::Stim, width, "\\n"),
        };
        let opening = match listing {
            Listing::Programs(Dialect::Stim) => "# element ".to_owned(),
            Listing::Programs(_) => "// element ".to_owned(),
            Listing::JsonLines => {
                format!(r#"{{"version":{JSON_LINES_VERSION},"m":{},"index":"#, self.qubits)
            }
        };
        let share = shares(self.len).next().map_or(0, |span| span.len());
        self.fold(job, |out: &mut Vec<u8>, index, operation| {
            let circuit = compile(operation)?;
            // Circuits differ little in length, and text that outgrows its room is copied.
            if out.is_empty() {
                out.try_reserve(share * (printer.usual_len(&circuit) + 64 + 3 * self.qubits))?;
            }
            out.extend_from_slice(opening.as_bytes());
            bigint::write_decimal(&self.position(index), out);
            let [before, after] = match listing {
                Listing::Programs(_) => ["\n", "\n"],
                Listing::JsonLines => [r#","circuit":""#, "\"}\n"],
            };
            if let (Listing::JsonLines, Operand::Element(element)) = (listing, operation) {
                write_parameters(element, out);
            }
            out.extend_from_slice(before.as_bytes());
            printer.circuit(&circuit, out)?;
            out.extend_from_slice(after.as_bytes());
            Ok(())
        })
    }
}

fn write_parameters(element: Element<'_>, out: &mut Vec<u8>) {
    let field = element.design.field();
    let (x_signs, z_signs) = element.signs().split_at(field.words());
    let mut signs = bits::window(x_signs, 0, 2 * field.degree());
    bits::xor_shifted(&mut signs, z_signs, field.degree());
    let [a, b, c, d] = element.matrix();
    let values = [field.modulus(), a, b, c, d, &[element.power() as u64], &signs];
    for (name, value) in ["modulus", "a", "b", "c", "d", "power", "signs"].iter().zip(values) {
        for part in [",\"", name, "\":"] {
            out.extend_from_slice(part.as_bytes());
        }
        bigint::write_decimal(value, out);
    }
}
