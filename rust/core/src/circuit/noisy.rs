//! A circuit's gates as text, each followed by Stim's depolarising noise if there is any.

use super::{Circuit, GATE_NAMES, Printer};
use crate::Result;

/// `noise` is the probability after a one-qubit gate, and that after a two-qubit gate.
pub fn noisy_text(printer: &Printer, circuit: &Circuit, noise: [f64; 2]) -> Result<Vec<u8>> {
    let channel = |qubits: u8, p: f64| (p > 0.0).then(|| format!("DEPOLARIZE{qubits}({p:e})"));
    let channels = [channel(2, noise[1]), channel(1, noise[0])];
    let (mut plain, mut out) = (Vec::new(), Vec::new());
    printer.gates(circuit.gates(), &mut plain)?;
    if channels == [None, None] {
        return Ok(plain);
    }
    let longest = channels.iter().flatten().fold(0, |longest, channel| channel.len().max(longest));
    out.try_reserve(2 * plain.len() + longest * circuit.gates().len())?;
    // In Stim's language each gate is one line.
    for (gate, line) in circuit.gates().iter().zip(plain.split_inclusive(|&byte| byte == b'\n')) {
        out.extend_from_slice(line);
        if let Some(channel) = &channels[usize::from(gate.is_local())] {
            out.extend_from_slice(channel.as_bytes());
            out.extend_from_slice(&line[GATE_NAMES[usize::from(gate.kind())].len()..]);
        }
    }
    Ok(out)
}
