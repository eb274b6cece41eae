//! Circuits as Stim and OpenQASM text.

use super::{CX, CZ, Circuit, GATE_NAMES, Gate, SWAP};
use crate::once::Once;
use crate::{Job, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Stim,
    Qasm2,
    Qasm3,
}

/// OpenQASM's one-qubit Cliffords with their kinds. The original qelib1.inc lacks the last.
const QASM_GATES: [(&str, u8); 7] =
    [("h", 4), ("s", 8), ("sdg", 9), ("x", 2), ("y", 3), ("z", 1), ("sx", 14)];

type Spellings = Vec<Vec<&'static str>>;

static QASM2_SPELLINGS: Once<Spellings> = Once::new();
static QASM3_SPELLINGS: Once<Spellings> = Once::new();

/// A shortest word over `alphabet` for each one-qubit kind, by breadth-first search.
fn shortest_words(alphabet: &[(&'static str, u8)]) -> Spellings {
    let tableau = |kind: u8| {
        let circuit = Circuit { qubits: 1, gates: [Gate::new(kind, 0, 0)].into() };
        circuit.tableau(&Job::default()).expect("nothing cancels this job")
    };
    let tableaux: Vec<_> = (0..CX).map(tableau).collect();
    let (mut words, mut queue) = (vec![Vec::new(); tableaux.len()], vec![0]);
    for visited in 0..tableaux.len() {
        let from: usize = queue[visited];
        for &(name, letter) in alphabet {
            let product = tableaux[from].then(&tableaux[usize::from(letter)]);
            let to = tableaux.iter().position(|t| *t == product).expect("the 24 form a group");
            if !queue.contains(&to) {
                words[to] = [&words[from][..], &[name]].concat();
                queue.push(to);
            }
        }
    }
    words[0] = vec!["id"];
    words
}

/// The names of the gates that make up a gate of this kind in a dialect.
pub fn spelling(dialect: Dialect, kind: u8) -> &'static [&'static str] {
    match (dialect, kind) {
        (Dialect::Stim, _) => std::slice::from_ref(&GATE_NAMES[usize::from(kind)]),
        (_, CX) => &["cx"],
        (_, CZ) => &["cz"],
        // The original qelib1.inc has no swap, and later copies refuse a second definition.
        (Dialect::Qasm2, SWAP) => &["cx", "cx", "cx"],
        (Dialect::Qasm3, SWAP) => &["swap"],
        (Dialect::Qasm2, _) => {
            &QASM2_SPELLINGS.get_or_init(|| shortest_words(&QASM_GATES[..6]))[usize::from(kind)]
        }
        (Dialect::Qasm3, _) => {
            &QASM3_SPELLINGS.get_or_init(|| shortest_words(&QASM_GATES))[usize::from(kind)]
        }
    }
}

/// The first lines of a program, and the line that declares this many qubits.
pub fn opening(dialect: Dialect, qubits: usize) -> (&'static str, String) {
    match dialect {
        Dialect::Stim => ("", String::new()),
        Dialect::Qasm2 => {
            ("OPENQASM 2.0;\ninclude \"qelib1.inc\";\n", format!("qreg q[{qubits}];\n"))
        }
        Dialect::Qasm3 => {
            ("OPENQASM 3.0;\ninclude \"stdgates.inc\";\n", format!("qubit[{qubits}] q;\n"))
        }
    }
}

/// Short text padded to a fixed size, which copies with one store.
#[derive(Clone, Copy)]
struct Snippet {
    bytes: [u8; 16],
    len: usize,
}

impl Snippet {
    fn new(parts: &[&str]) -> Self {
        let mut snippet = Self { bytes: [0; 16], len: 0 };
        for part in parts {
            snippet.bytes[snippet.len..][..part.len()].copy_from_slice(part.as_bytes());
            snippet.len += part.len();
        }
        snippet
    }

    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        let end = out.len() + self.len;
        out.extend_from_slice(&self.bytes);
        out.truncate(end);
    }
}

/// Writes circuits of one size in one dialect.
pub struct Printer {
    dialect: Dialect,
    names: Vec<Vec<Snippet>>,
    /// Each qubit as the first of two operands, and as the last one, which ends the line.
    operands: Vec<[Snippet; 2]>,
    line_end: &'static str,
}

impl Printer {
    pub fn new(dialect: Dialect, qubits: usize) -> Self {
        Self::with_line_end(dialect, qubits, "\n")
    }

    pub fn with_line_end(dialect: Dialect, qubits: usize, line_end: &'static str) -> Self {
        Self::placed(dialect, 0..qubits as u32, line_end)
    }

    /// It writes qubit q as the q-th of `wires`, each of which has at most six digits.
    pub fn placed(
        dialect: Dialect,
        wires: impl Iterator<Item = u32>,
        line_end: &'static str,
    ) -> Self {
        let names = (0..=SWAP)
            .map(|kind| spelling(dialect, kind).iter().map(|name| Snippet::new(&[name])).collect());
        let mut digits = itoa::Buffer::new();
        let operands = wires.map(|qubit| {
            let q = digits.format(qubit);
            if dialect == Dialect::Stim {
                [Snippet::new(&[" ", q]), Snippet::new(&[" ", q, line_end])]
            } else {
                [Snippet::new(&[" q[", q, "],"]), Snippet::new(&[" q[", q, "];", line_end])]
            }
        });
        Self { dialect, names: names.collect(), operands: operands.collect(), line_end }
    }

    /// The rest of a statement's line.
    #[inline(always)]
    pub(super) fn operands(&self, first: usize, second: Option<usize>, out: &mut Vec<u8>) {
        self.operands[first][usize::from(second.is_none())].write(out);
        if let Some(second) = second {
            self.operands[second][1].write(out);
        }
    }

    pub fn gates(&self, gates: &[Gate], out: &mut Vec<u8>) -> Result<()> {
        // A gate is at most three statements of three snippets.
        const RUN: usize = 24;
        let mut buffer = [0; RUN * 9 * 16];
        for run in gates.chunks(RUN) {
            let mut len = 0;
            for gate in run {
                let (mut first, mut second, is_local) =
                    (gate.first(), gate.second(), gate.is_local());
                for name in &self.names[usize::from(gate.kind())] {
                    // Whether there is a second operand is hard to foretell, so it takes no branch.
                    let (opening, closing) =
                        (&self.operands[first][usize::from(is_local)], &self.operands[second][1]);
                    let (line, middle) = (&mut buffer[len..len + 48], name.len % 16);
                    let last = middle + opening.len % 16;
                    line[..16].copy_from_slice(&name.bytes);
                    line[middle..middle + 16].copy_from_slice(&opening.bytes);
                    line[last..last + 16].copy_from_slice(&closing.bytes);
                    len += last + closing.len * usize::from(!is_local);
                    // The three CX of a swap alternate in direction.
                    (first, second) = (if is_local { first } else { second }, first);
                }
            }
            // Reserving fails softly, where a push would abort.
            out.try_reserve(len)?;
            out.extend_from_slice(&buffer[..len]);
        }
        Ok(())
    }

    /// A whole program.
    pub fn circuit(&self, circuit: &Circuit, out: &mut Vec<u8>) -> Result<()> {
        let (header, register) = opening(self.dialect, self.operands.len());
        out.extend(header.bytes().chain(register.bytes()));
        self.gates(circuit.gates(), out)?;
        // Stim counts qubits up to the highest one named.
        let last = circuit.qubits() - 1;
        let names_last = |gate: &Gate| gate.first().max(gate.second()) == last;
        if self.dialect == Dialect::Stim && !circuit.gates().iter().any(names_last) {
            out.extend_from_slice(format!("I {last}{}", self.line_end).as_bytes());
        }
        Ok(())
    }
}
