//! Reads the plain part of Stim's language, which is what long circuits are written in.

use rustc_hash::FxHashMap;

use super::{Circuit, Gate};
use crate::Result;

impl Circuit {
    /// From lines of a name and its qubits, or `None` if any other line comes.
    ///
    /// `known` gives each name the number of its qubits, and the codes of its gates on 0 and 1. A
    /// name with no qubits is passed over.
    pub fn from_stim(
        qubits: usize,
        text: &str,
        known: &[(String, usize, Vec<u32>)],
    ) -> Result<Option<Self>> {
        let known: FxHashMap<_, _> =
            known.iter().map(|(name, size, codes)| (&name[..], (*size, codes))).collect();
        let mut gates = Vec::new();
        for line in text.lines() {
            let mut words = line.split(' ');
            let name = words.next().unwrap_or("");
            let Some(&(size, codes)) =
                known.get(name.split_once('(').map_or(name, |(name, _)| name))
            else {
                return Ok(None);
            };
            let mut wires = [0; 2];
            for (index, word) in words.enumerate().take_while(|_| size > 0) {
                let Ok(wire) = word.parse() else { return Ok(None) };
                wires[index % size] = wire;
                if index % size == size - 1 {
                    gates.try_reserve(codes.len())?;
                    gates.extend(codes.iter().map(|&code| Gate(code).relabelled(&wires)));
                }
            }
        }
        Self::checked(qubits, &gates).map(Some)
    }
}
