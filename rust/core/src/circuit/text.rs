//! How Stim and OpenQASM spell gates and open a program.

use super::{CX, CZ, Circuit, GATE_NAMES, Gate, SWAP};
use crate::Job;
use crate::once::Once;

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
