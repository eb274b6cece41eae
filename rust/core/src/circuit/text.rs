//! Circuits as Stim and OpenQASM text.

use std::mem::MaybeUninit;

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

/// Up to 15 bytes of text and then their number, which copies with one store.
#[derive(Clone, Copy)]
struct Snippet([u8; 16]);

impl Snippet {
    const EMPTY: Self = Self([0; 16]);

    fn new(parts: &[&str]) -> Self {
        let (mut bytes, mut len) = ([0; 16], 0);
        for part in parts {
            bytes[..15][len..][..part.len()].copy_from_slice(part.as_bytes());
            len += part.len();
        }
        bytes[15] = len as u8;
        Self(bytes)
    }

    #[inline(always)]
    fn len(&self) -> usize {
        usize::from(self.0[15] % 16)
    }
}

/// How a dialect writes each kind of gate, padded so that a lookup needs no check.
struct Vocabulary {
    /// For the kinds that it has as one gate.
    names: [Snippet; 32],
    /// Up to three of those kinds, and their number.
    words: [([u8; 3], u8); 32],
}

impl Vocabulary {
    fn of(dialect: Dialect) -> &'static Self {
        static ALL: [Once<Vocabulary>; 3] = [const { Once::new() }; 3];
        ALL[dialect as usize].get_or_init(|| {
            let (mut names, mut words) = ([Snippet::EMPTY; 32], [([0; 3], 0); 32]);
            let kind_of = |name| (0..=SWAP).find(|&kind| spelling(dialect, kind) == [name]);
            for (kind, (name, (kinds, count))) in (0..=SWAP).zip(names.iter_mut().zip(&mut words)) {
                let word = spelling(dialect, kind);
                (*name, *count) = (Snippet::new(&word[..1]), word.len() as u8);
                for (index, &name) in word.iter().enumerate() {
                    kinds[index] = kind_of(name).expect("each name is that of a gate");
                }
            }
            Self { names, words }
        })
    }
}

/// This many gates are written at a time.
const RUN: usize = 64;

/// Writes circuits of one size in one dialect.
pub struct Printer {
    dialect: Dialect,
    vocabulary: &'static Vocabulary,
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
        let mut digits = itoa::Buffer::new();
        let operands = wires.map(|qubit| {
            let q = digits.format(qubit);
            if dialect == Dialect::Stim {
                [Snippet::new(&[" ", q]), Snippet::new(&[" ", q, line_end])]
            } else {
                [Snippet::new(&[" q[", q, "],"]), Snippet::new(&[" q[", q, "];", line_end])]
            }
        });
        Self {
            dialect,
            vocabulary: Vocabulary::of(dialect),
            operands: operands.collect(),
            line_end,
        }
    }

    /// The rest of a statement's line.
    #[inline(always)]
    pub(super) fn operands(&self, first: usize, second: Option<usize>, out: &mut Vec<u8>) {
        let closing = second.map_or(&Snippet::EMPTY, |second| &self.operands[second][1]);
        for snippet in [&self.operands[first][usize::from(second.is_none())], closing] {
            let end = out.len() + snippet.len();
            out.extend_from_slice(&snippet.0);
            out.truncate(end);
        }
    }

    pub fn gates(&self, gates: &[Gate], out: &mut Vec<u8>) -> Result<()> {
        if self.dialect == Dialect::Stim {
            return gates.chunks(RUN).try_for_each(|run| self.write_lines(run, out));
        }
        let room = &mut [Gate(0); 3 * RUN];
        gates.chunks(RUN).try_for_each(|run| self.write_lines(self.statements(run, room), out))
    }

    /// The gates that spell these. How many each takes is hard to foretell, so it takes no branch.
    fn statements<'a>(&self, gates: &[Gate], room: &'a mut [Gate; 3 * RUN]) -> &'a [Gate] {
        let mut len = 0;
        for gate in gates {
            let (kinds, count) = self.vocabulary.words[usize::from(gate.kind()) % 32];
            let (a, b) = (gate.first(), gate.second());
            // The three CX of a swap alternate in direction.
            let (c, d) = if gate.is_local() { (a, b) } else { (b, a) };
            room[len..][..3].copy_from_slice(&[
                Gate::new(kinds[0], a, b),
                Gate::new(kinds[1], c, d),
                Gate::new(kinds[2], a, b),
            ]);
            len += usize::from(count);
        }
        &room[..len]
    }

    fn write_lines(&self, statements: &[Gate], out: &mut Vec<u8>) -> Result<()> {
        // A line is three snippets. Reserving fails softly, where a push would abort.
        out.try_reserve(48 * statements.len())?;
        let (names, operands) = (&self.vocabulary.names, &self.operands[..]);
        let (text, mut len) = (out.spare_capacity_mut(), 0);
        for gate in statements {
            // Whether there is a second operand takes no branch either.
            let (name, is_local) = (&names[usize::from(gate.kind()) % 32], gate.is_local());
            let opening = &operands[gate.first()][usize::from(is_local)];
            let closing = std::hint::select_unpredictable(
                is_local,
                &Snippet::EMPTY,
                &operands[gate.second()][1],
            );
            let (line, mut at) = (&mut text[len..len + 48], 0);
            for snippet in [name, opening, closing] {
                line[at..at + 16].copy_from_slice(&snippet.0.map(MaybeUninit::new));
                at += snippet.len();
            }
            len += at;
        }
        // SAFETY: an uninitialised buffer; each snippet is written where the one before it ends.
        unsafe { out.set_len(out.len() + len) };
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
