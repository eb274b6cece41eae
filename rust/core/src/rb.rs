//! Randomized benchmarking sequences.

use std::ops::Range;

use crate::batch::Batch;
use crate::circuit::{Circuit, Columns, Gate};
use crate::clifford::{Quadrant, Tableau};
use crate::design::{Element, Operand};
use crate::gf2::{Words, bits};
use crate::logical::Compiler;
use crate::synth::Method;
use crate::synth::sketch::{inverse_permutation, straight_wires};
use crate::{Job, Result};

/// For each group of `size` bits, the total weight of the shots that have `expected` there.
/// A shot has a byte for each bit.
pub fn matching_shots(shots: &[u8], weights: &[i64], expected: &[u8], size: usize) -> Vec<i64> {
    let mut totals = vec![0; expected.len() / size];
    for (shot, &weight) in shots.chunks_exact(expected.len()).zip(weights) {
        let groups = shot.chunks_exact(size).zip(expected.chunks_exact(size));
        for (total, (seen, wanted)) in totals.iter_mut().zip(groups) {
            // Comparing slices would call a function for each group, and most have two bits.
            let wrong = seen.iter().zip(wanted).fold(0, |wrong, (a, b)| wrong | (a ^ b));
            *total += weight * i64::from(wrong == 0);
        }
    }
    totals
}

/// Whether the blocks take |0...0> to this basis state.
pub fn gives_outcome(blocks: &[Circuit], outcome: &[u64], job: &Job) -> Result<bool> {
    let Some(m) = blocks.first().map(Circuit::qubits) else { return Ok(false) };
    let gates: Vec<Gate> = blocks.iter().flat_map(Circuit::gates).copied().collect();
    let tableau = Columns::of(m, &gates, job)?.to_tableau();
    let fixes = |j: usize| {
        bits::is_zero(tableau.part(Quadrant::ZToX, j))
            && bits::dot(tableau.part(Quadrant::ZToZ, j), outcome) == tableau.is_negative(m + j)
    };
    Ok((0..m).all(fixes))
}

pub struct Protocol<'a> {
    /// A batch from which each sequence takes a span.
    elements: &'a Batch,
    compiler: Compiler<'a>,
    /// On a code, the encoder and the decoder.
    codec: Option<[Circuit; 2]>,
}

/// The gate that follows each random element.
pub struct Interleaved<'a> {
    pub circuit: &'a Circuit,
    /// Its action on the design's qubits.
    pub action: &'a Tableau,
}

pub struct Sequence {
    pub blocks: Vec<Circuit>,
    /// The outcome without noise; bit j is that of qubit j.
    pub expected: Words,
    /// On a code with free swaps, where each of its qubits stands after each block.
    pub places: Vec<u16>,
}

struct Builder<'a> {
    compiler: Compiler<'a>,
    blocks: Vec<Circuit>,
    /// Where each qubit stands after the swaps that became relabelling.
    wires: Vec<u16>,
    places: Vec<u16>,
    product: Tableau,
    /// The sum of the elements' Frobenius powers.
    power: usize,
    job: &'a Job,
}

impl Builder<'_> {
    fn push(&mut self, circuit: Circuit) -> Result<()> {
        let relabel = self.compiler.options.free_swaps;
        self.blocks.push(if relabel { circuit.without_swaps(&mut self.wires)? } else { circuit });
        if relabel && self.compiler.code.is_some() {
            self.places.try_reserve(self.wires.len())?;
            self.places.extend_from_slice(&self.wires);
        }
        Ok(())
    }

    fn push_interleaved(&mut self, gate: &Interleaved<'_>) -> Result<()> {
        if self.compiler.options.free_swaps && self.compiler.code.is_none() {
            // The gate stays on its physical qubits, so it meets whichever qubits stand there.
            let met = gate.circuit.relabelled(&inverse_permutation(&self.wires))?;
            self.product = self.product.then(&met.tableau(self.job)?);
            self.blocks.push(gate.circuit.clone());
            return Ok(());
        }
        self.product = self.product.then(gate.action);
        self.push(gate.circuit.clone())
    }

    /// Undoes the product, and then applies the Pauli with the signs of `extra`.
    fn push_recovery(&mut self, extra: Operand<'_>) -> Result<()> {
        let mut compiler = self.compiler;
        let mut pauli = Tableau::identity(extra.qubits());
        pauli.flip_signs(extra.signs());
        let recovery = self.product.inverse().then(&pauli);
        if let Operand::Element(Element { design, .. }) = extra {
            // An interleaved gate may have changed the power, or left the group.
            let powers = design.powers();
            let mut candidates =
                (0..powers).map(|shift| (shift + powers - self.power % powers) % powers);
            if let Some(record) = candidates.find_map(|power| design.recognize(&recovery, power)) {
                return self
                    .push(compiler.compile(Operand::Element(design.element(&record)), self.job)?);
            }
        }
        if compiler.options.check(extra.qubits(), false).is_err() {
            compiler.options.method = Method::Auto;
        }
        self.push(compiler.compile(Operand::Clifford(&recovery), self.job)?)
    }
}

impl<'a> Protocol<'a> {
    pub fn new(elements: &'a Batch, compiler: Compiler<'a>, job: &Job) -> Result<Self> {
        let codec = compiler.code.map(|code| code.codec(compiler.options, job)).transpose()?;
        Ok(Self { elements, compiler, codec })
    }

    /// The last element of `span` lends its signs to the final Pauli; the others are the blocks.
    pub fn sequence(
        &self,
        span: Range<usize>,
        gate: Option<&Interleaved<'_>>,
        job: &Job,
    ) -> Result<Sequence> {
        let m = self.elements.qubits;
        let width = self.compiler.width(m);
        let mut builder = Builder {
            compiler: self.compiler,
            blocks: Vec::new(),
            wires: straight_wires(width),
            places: Vec::new(),
            product: Tableau::identity(m),
            power: 0,
            job,
        };
        builder.blocks.try_reserve_exact(span.len() * (1 + usize::from(gate.is_some())) + 2)?;
        let codec = self.codec.as_ref();
        if let Some([encoder, _]) = codec {
            builder.push(encoder.clone())?;
        }
        let (last, mut flipped) = (span.end - 1, Words::new());
        self.elements.for_each(span, job, |index, operation| {
            job.advance(1);
            if index == last {
                flipped = operation.signs()[bits::words_for(m)..].into();
                return builder.push_recovery(operation);
            }
            builder.product = builder.product.then(&operation.tableau());
            if let Operand::Element(element) = operation {
                builder.power += element.power();
            }
            builder.push(self.compiler.compile(operation, job)?)?;
            gate.map_or(Ok(()), |gate| builder.push_interleaved(gate))
        })?;
        if let Some([_, decoder]) = codec {
            builder.push(decoder.clone())?;
        }
        if codec.is_some() && self.compiler.options.free_swaps {
            // The first state is all |0>, so any labelling will do: take the one that ends
            // straight.
            let straightened = inverse_permutation(&builder.wires);
            for block in &mut builder.blocks {
                *block = block.relabelled(&straightened)?;
            }
            builder.places.iter_mut().for_each(|place| *place = straightened[usize::from(*place)]);
            builder.wires = straight_wires(width);
        }
        let mut expected = bits::zeros(bits::words_for(width));
        bits::ones(&flipped)
            .for_each(|qubit| bits::flip(&mut expected, builder.wires[qubit].into()));
        Ok(Sequence { blocks: builder.blocks, expected, places: builder.places })
    }
}
