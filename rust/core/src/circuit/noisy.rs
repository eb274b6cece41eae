//! A circuit's gates as text, each followed by Stim's depolarising noise if there is any.

use super::text::Printer;
use super::{Circuit, Gate};
use crate::Result;

/// `noise` is the probability after a one-qubit gate, and that after a two-qubit gate.
pub fn noisy_text(printer: &Printer, circuit: &Circuit, noise: [f64; 2]) -> Result<Vec<u8>> {
    let channel = |qubits: u8, p: f64| (p > 0.0).then(|| format!("DEPOLARIZE{qubits}({p:e})"));
    let channels = [channel(2, noise[1]), channel(1, noise[0])];
    let noisy = |gate: &Gate| channels[usize::from(gate.is_local())].as_ref();
    let mut out = Vec::new();
    for run in circuit.gates().split_inclusive(|gate| noisy(gate).is_some()) {
        printer.gates(run, &mut out)?;
        if let Some((gate, channel)) = run.last().and_then(|gate| Some((gate, noisy(gate)?))) {
            out.extend_from_slice(channel.as_bytes());
            printer.operands(gate.first(), (!gate.is_local()).then(|| gate.second()), &mut out);
        }
    }
    Ok(out)
}
