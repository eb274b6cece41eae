//! Writes gates as text, from tables.
//!
//! Unaligned stores take most of the time, so each gate gets just one. Its text is a *head*, which
//! is all up to the second qubit, joined to that qubit's *tail* in a register.

use std::cell::Cell;

use smallvec::SmallVec;

use super::text::{Dialect, opening, spelling};
use super::{CX, Circuit, Gate, SWAP};
use crate::Result;
use crate::cpu::vectorized;

/// This many gates are written at a time.
const RUN: usize = 64;

/// Up to 15 bytes of text and then zeros, which copies with one store.
#[derive(Clone, Copy)]
struct Snippet {
    bytes: [u8; 16],
    len: usize,
}

impl Snippet {
    fn new(parts: &[&str]) -> Self {
        let (mut bytes, mut len) = ([0; 16], 0);
        for part in parts {
            bytes[len..][..part.len()].copy_from_slice(part.as_bytes());
            len += part.len();
        }
        Self { bytes, len }
    }
}

/// Writes circuits of one size in one dialect.
pub struct Printer {
    dialect: Dialect,
    /// A power of two above the length of any gate's text.
    stride: usize,
    /// By kind and first qubit, each in one stride, whose last byte is its length.
    heads: Vec<u8>,
    /// An empty one and then one for each qubit, laid out likewise after a stride of zeros.
    tails: Vec<u8>,
    /// The first lines of a program.
    opening: String,
}

impl Printer {
    pub fn new(dialect: Dialect, qubits: usize) -> Self {
        Self::with_line_end(dialect, qubits, "\n")
    }

    pub fn with_line_end(dialect: Dialect, qubits: usize, line_end: &str) -> Self {
        Self::placed(dialect, 0..qubits as u32, line_end)
    }

    /// It writes qubit q as the q-th of `wires`, each of which has at most six digits.
    pub fn placed(dialect: Dialect, wires: impl Iterator<Item = u32>, line_end: &str) -> Self {
        let [before, between, after] =
            if dialect == Dialect::Stim { [" ", "", ""] } else { [" q[", "],", "];"] };
        let mut digits = itoa::Buffer::new();
        let operands = wires.map(|wire| {
            let wire = digits.format(wire);
            (Snippet::new(&[before, wire, between]), Snippet::new(&[before, wire, after, line_end]))
        });
        let (firsts, lasts): (Vec<_>, Vec<_>) = operands.unzip();
        // Of the three CX that may spell a swap, only the first is tabulated.
        let names = |kind| spelling(dialect, kind).iter().take(if kind < CX { 3 } else { 1 });
        let widest = lasts.iter().fold(0, |widest, last| last.len.max(widest));
        let len = |kind| -> usize {
            names(kind).map(|name| name.len() + widest * (1 + usize::from(kind >= CX))).sum()
        };
        let stride = ((0..=SWAP).map(len).fold(15, usize::max) + 1).next_power_of_two();

        let mut heads = vec![0; stride * (lasts.len() * usize::from(SWAP + 1) + 1)];
        let mut start = 0;
        for kind in 0..=SWAP {
            let names: SmallVec<[_; 3]> = names(kind).map(|name| Snippet::new(&[name])).collect();
            for operand in if kind < CX { &lasts } else { &firsts } {
                let mut len = 0;
                for name in &names {
                    for snippet in [name, operand] {
                        heads[start + len..][..16].copy_from_slice(&snippet.bytes);
                        len += snippet.len;
                    }
                }
                start += stride;
                heads[start - 1] = len as u8;
            }
        }
        let mut tails = vec![0; 2 * stride * (lasts.len() + 1)];
        for (tail, last) in tails.chunks_mut(2 * stride).skip(1).zip(&lasts) {
            tail[stride..][..16].copy_from_slice(&last.bytes);
            tail[2 * stride - 1] = last.len as u8;
        }
        let (header, register) = opening(dialect, lasts.len());
        Self { dialect, stride, heads, tails, opening: header.to_owned() + &register }
    }

    pub fn gates(&self, gates: &[Gate], out: &mut Vec<u8>) -> Result<()> {
        let write = match self.stride {
            16 => Self::write_run::<16>,
            32 => Self::write_run::<32>,
            _ => Self::write_run::<64>,
        };
        let (lacks_swap, is_swap) =
            (spelling(self.dialect, SWAP).len() > 1, |gate: &Gate| gate.kind() == SWAP);
        for run in gates.chunks(RUN) {
            if !(lacks_swap && run.iter().fold(false, |any, gate| any | is_swap(gate))) {
                write(self, run, out)?;
                continue;
            }
            for part in run.split_inclusive(is_swap) {
                write(self, part, out)?;
                if let Some(&swap) = part.last().filter(|gate| is_swap(gate)) {
                    write(self, &[Gate::new(SWAP, swap.second(), swap.first()), swap], out)?;
                }
            }
        }
        Ok(())
    }

    fn write_run<const STRIDE: usize>(&self, gates: &[Gate], out: &mut Vec<u8>) -> Result<()> {
        // Reserving fails softly, where a push would abort.
        out.try_reserve((RUN + 1) * STRIDE)?;
        let start = out.len();
        out.resize(start + (gates.len() + 1) * STRIDE, 0);
        let len = vectorized!({
            let heads = self.heads.as_chunks::<STRIDE>().0;
            let tails = self.tails.as_chunks::<STRIDE>().0.as_chunks::<2>().0;
            let (mut of_heads, mut of_tails, qubits) = ([0; RUN], [0; RUN], tails.len() as u32 - 1);
            for ((gate, head), tail) in gates.iter().zip(&mut of_heads).zip(&mut of_tails) {
                // Whole words and no branch make this vector code.
                let kind = gate.code() % 256;
                *head = kind * qubits + gate.first() as u32;
                *tail = gate.second() as u32 + (kind + 256 - u32::from(CX)) / 256;
            }
            let (text, mut len) = (&mut out[start..], 0);
            for index in 0..gates.len().min(RUN) {
                let (head, tail) =
                    (&heads[of_heads[index] as usize], &tails[of_tails[index] as usize]);
                // The remainder changes nothing, and spares a check of bounds.
                let (head_len, tail_len) =
                    (usize::from(head[STRIDE - 1]) % STRIDE, tail[1][STRIDE - 1]);
                let (mut line, moved) = ([0; STRIDE], &tail.as_flattened()[STRIDE - head_len..]);
                for i in 0..STRIDE {
                    line[i] = head[i] | moved[i];
                }
                text[len..][..STRIDE].copy_from_slice(&line);
                len += head_len + usize::from(tail_len);
            }
            len
        });
        out.truncate(start + len);
        Ok(())
    }

    /// Rather more bytes than a circuit's text usually has.
    pub fn usual_len(&self, circuit: &Circuit) -> usize {
        self.opening.len() + circuit.gates().len() * self.stride.min(32)
    }

    /// A whole program.
    pub fn circuit(&self, circuit: &Circuit, out: &mut Vec<u8>) -> Result<()> {
        out.extend_from_slice(self.opening.as_bytes());
        self.gates(circuit.gates(), out)?;
        // Stim counts qubits up to the highest one named.
        let last = circuit.qubits() - 1;
        let names_last = |gate: &Gate| gate.first().max(gate.second()) == last;
        if self.dialect == Dialect::Stim && !circuit.gates().iter().rev().any(names_last) {
            self.gates(&[Gate::new(0, last, 0)], out)?;
        }
        Ok(())
    }
}

impl Circuit {
    /// As a whole program. A thread keeps its last printer, whose tables outweigh a short circuit.
    pub fn text(&self, dialect: Dialect) -> Result<Vec<u8>> {
        thread_local!(static LAST: Cell<Option<(usize, Printer)>> = const { Cell::new(None) });
        let last =
            LAST.take().filter(|(qubits, last)| (*qubits, last.dialect) == (self.qubits, dialect));
        let printer = last.map_or_else(|| Printer::new(dialect, self.qubits), |(_, last)| last);
        let mut out = Vec::new();
        printer.circuit(self, &mut out)?;
        LAST.set(Some((self.qubits, printer)));
        Ok(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One statement at a time, without tables.
    fn plain(dialect: Dialect, gate: Gate, wires: &[u32]) -> String {
        let mut operands = vec![wires[gate.first()], wires[gate.second()]];
        operands.truncate(1 + usize::from(!gate.is_local()));
        let statement = |name: &&str| {
            let names = operands.iter().map(|wire| match dialect {
                Dialect::Stim => format!("{wire}"),
                _ => format!("q[{wire}]"),
            });
            let names: Vec<_> = names.collect();
            operands.reverse();
            match dialect {
                Dialect::Stim => format!("{name} {}\n", names.join(" ")),
                _ => format!("{name} {};\n", names.join(", ")),
            }
        };
        spelling(dialect, gate.kind()).iter().map(statement).collect()
    }

    #[test]
    fn every_kind_is_written_whole_on_wires_of_any_length() {
        let gate =
            |(kind, a): (u8, usize)| Gate::new(kind, a, if kind < CX { 0 } else { (a + 1) % 3 });
        let gates: Vec<_> =
            (0..3).flat_map(|a| (0..=SWAP).map(move |kind| (kind, a))).map(gate).collect();
        for dialect in [Dialect::Stim, Dialect::Qasm2, Dialect::Qasm3] {
            for wires in (1..=6).map(|digits| [10_u32.pow(digits) - 1, 0, 10_u32.pow(digits) - 2]) {
                let mut text = Vec::new();
                Printer::placed(dialect, wires.into_iter(), "\n").gates(&gates, &mut text).unwrap();
                let expected: String =
                    gates.iter().map(|&gate| plain(dialect, gate, &wires)).collect();
                assert_eq!(String::from_utf8(text).unwrap(), expected);
            }
        }
    }
}
