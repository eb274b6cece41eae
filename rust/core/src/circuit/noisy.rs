//! Blocks of gates as one program, with a barrier after each and a final measurement.

use std::fmt::Write;

use super::Circuit;
use super::text::{Dialect, Printer};
use crate::Result;

/// Probabilities as Stim defines them. Only Stim's language can hold them.
#[derive(Clone, Copy, Default)]
pub struct Noise {
    pub one_qubit: f64,
    pub two_qubit: f64,
    pub per_block: f64,
    pub measure: f64,
}

/// The text after each block, and that at the end.
fn separators(dialect: Dialect, qubits: usize, noise: Noise) -> [String; 2] {
    match dialect {
        Dialect::Qasm2 => ["barrier q;\n".into(), "measure q -> c;\n".into()],
        Dialect::Qasm3 => ["barrier q;\n".into(), "c = measure q;\n".into()],
        Dialect::Stim => {
            let all = (0..qubits).fold(String::new(), |mut all, qubit| {
                write!(all, " {qubit}").expect("a string takes any text");
                all
            });
            let (per_block, measure) = (noise.per_block, noise.measure);
            [
                if per_block > 0.0 {
                    format!("DEPOLARIZE1({per_block:e}){all}\nTICK\n")
                } else {
                    "TICK\n".into()
                },
                if measure > 0.0 { format!("M({measure:e}){all}\n") } else { format!("M{all}\n") },
            ]
        }
    }
}

pub fn program(blocks: &[Circuit], dialect: Dialect, noise: Noise) -> Result<Vec<u8>> {
    let qubits = blocks.first().map_or(0, Circuit::qubits);
    let printer = Printer::new(dialect, qubits);
    let mut out = printer.header().into_bytes();
    match dialect {
        Dialect::Qasm2 => out.extend(format!("creg c[{qubits}];\n").bytes()),
        Dialect::Qasm3 => out.extend(format!("bit[{qubits}] c;\n").bytes()),
        Dialect::Stim => {}
    }
    let [barrier, measurement] = separators(dialect, qubits, noise);
    let channel = |qubits: u8, p: f64| (p > 0.0).then(|| format!("DEPOLARIZE{qubits}({p:e})"));
    let channels = [channel(2, noise.two_qubit), channel(1, noise.one_qubit)];
    for block in blocks {
        let noisy = |gate: &super::Gate| channels[usize::from(gate.is_local())].as_ref();
        for run in block.gates().split_inclusive(|gate| noisy(gate).is_some()) {
            printer.gates(run, &mut out)?;
            if let Some((gate, channel)) = run.last().and_then(|gate| Some((gate, noisy(gate)?))) {
                out.extend_from_slice(channel.as_bytes());
                printer.operands(gate.first(), (!gate.is_local()).then(|| gate.second()), &mut out);
            }
        }
        out.try_reserve(barrier.len() + measurement.len())?;
        out.extend_from_slice(barrier.as_bytes());
    }
    out.extend_from_slice(measurement.as_bytes());
    Ok(out)
}
