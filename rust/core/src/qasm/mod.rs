//! Splits an OpenQASM file of version 2 or 3 into statements that know their place and qubits.
//!
//! It understands only declarations, calls of gates, and where blocks begin and end. Any other
//! statement is known by the qubits that it may touch, so that an editor can leave it as it is.

mod constants;
mod gates;
mod names;
mod outline;
mod statements;
mod tokens;

pub use gates::Gate;
pub use statements::scan;

/// The first byte of something in the file, and the byte after its last.
pub type Span = (usize, usize);

pub struct Statement {
    pub span: Span,
    pub line: usize,
    /// The qubits that it may touch, or `None` for all.
    pub qubits: Option<Vec<u16>>,
    pub form: Form,
}

pub enum Form {
    /// A gate of the table, on each of these runs of qubits in turn. Its operands start at `head`.
    Call {
        gate: usize,
        runs: Vec<Vec<u16>>,
        head: usize,
    },
    /// Qubits are declared, under this name.
    Declaration(String),
    /// It gives a name that later gates use. It has their qubits, so that they stay after it.
    Naming,
    /// A measurement of these qubits, in this order.
    Measure(Vec<u16>),
    Reset,
    Barrier,
    Delay,
    /// A loop, branch or box.
    Blocks(Vec<Block>),
    /// A gate on qubits that are not known here, such as `cx q[i], q[j]`.
    UnclearCall(String),
    Other,
}

pub struct Block {
    /// What stands between its braces.
    pub span: Span,
    pub statements: Vec<Statement>,
    /// Whether it must stay as it is: it has no braces, has an annotation, or hides a name.
    pub is_fixed: bool,
    /// Whether it is a box with a duration.
    pub is_timed: bool,
}

#[derive(Default)]
pub struct File {
    pub version: u8,
    /// The files that are included before the first call of a gate.
    pub includes: Vec<String>,
    /// The operand that names each qubit.
    pub qubits: Vec<String>,
    pub is_physical: bool,
    pub gates: Vec<Gate>,
    /// Each gate that the file defines or calibrates, and whether that comes before the first call.
    pub defined: Vec<(String, bool)>,
    /// Every other name that it declares, in any scope.
    pub declared: Vec<String>,
    pub statements: Vec<Statement>,
    /// Whether it must stay as it is, because it gives a register's name to something else.
    pub is_fixed: bool,
    /// Why it is not known which qubits its gates join, if that is so.
    pub doubt: Option<String>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Job;

    fn qubits_of(body: &str) -> Vec<Option<Vec<u16>>> {
        let text = format!("OPENQASM 3; const int n = 2; qubit[2 * n] q; {body}");
        let file = scan(text.as_bytes(), &Job::default()).unwrap();
        file.statements.into_iter().skip(3).map(|statement| statement.qubits).collect()
    }

    #[test]
    fn a_gate_stays_after_a_name_that_it_uses() {
        let found = qubits_of("h q[0]; const int k = 3; let a = q[1:2]; h q[k]; h a[0];");
        assert_eq!(found[1..3], [vec![3], vec![1]].map(Some));
    }

    #[test]
    fn a_statement_touches_the_qubits_that_it_may_name() {
        assert_eq!(
            qubits_of("h q[n]; h q[-1]; h q[0:2:3];"),
            [vec![2], vec![3], vec![0, 2]].map(Some)
        );
        assert_eq!(qubits_of("let a = q[{3, 1}]; bit b = measure a[1];")[1], Some(vec![1]));
        assert_eq!(qubits_of("for int n in {0, 1} h q[n];"), [Some(vec![0, 1, 2, 3])]);
        assert_eq!(qubits_of("def f() { x $0; } f(); if (true) { end; }")[1..], [None, None]);
    }
}
