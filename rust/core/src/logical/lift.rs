//! Chooses a physical circuit for a logical Clifford, and fixes its signs.

use std::borrow::Cow;

use super::{Code, gauge};
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::Operand;
use crate::gf2::{Words, bits};
use crate::synth::factored::can_sketch;
use crate::synth::sketch::Sketch;
use crate::synth::{self, Method, Options, emit, strategy};
use crate::{Job, Result, ensure};

/// The paper's procedure tries every solution if there are at most 2 to this power.
const ENUMERATED_BITS: usize = 10;
/// Beyond that it tries this many.
const SAMPLED_SOLUTIONS: u64 = 16;

/// Makes an operation's circuit: on bare qubits, or lifted to a code.
#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    pub options: Options<'a>,
    pub code: Option<&'a Code>,
}

impl Compiler<'_> {
    /// The qubits of a circuit for an operation on this many.
    pub fn width(self, qubits: usize) -> usize {
        self.code.map_or(qubits, Code::physical_qubits)
    }

    pub fn compile(self, operation: Operand<'_>, job: &Job) -> Result<Circuit> {
        match self.code {
            Some(code) => code.lift(operation, self.options, job),
            None => synth::synthesize(operation, self.options, job),
        }
    }
}

impl Code {
    /// A circuit that keeps the code space and acts on it exactly as `gate`.
    pub fn lift(&self, gate: Operand<'_>, options: Options, job: &Job) -> Result<Circuit> {
        let (given, k) = (gate.qubits(), self.logical);
        ensure!(given == k, "the code has k = {k} logical qubits, but the gate acts on {given}");
        let tableau = gate.tableau();
        let unmapped = Options { map: None, ..options };
        let sketch = match options.method {
            Method::Paper | Method::Can => {
                options.best(vec![self.best_solution(&tableau, options, job)?])
            }
            Method::Layers => options.best(vec![self.through_exposure(gate, options, job)?]),
            Method::Search | Method::Auto => match self.transversal(&tableau) {
                Some(sketch) => sketch,
                None => {
                    let mut sketches = vec![self.through_exposure(gate, unmapped, job)?];
                    if self.physical_qubits() <= gauge::MAX_QUBITS && sketches[0].cost().depth > 0 {
                        sketches.push(self.searched(&tableau, unmapped, job)?);
                    }
                    let best = options.best(sketches);
                    let decoded = self.through_decoder(&tableau, &best, unmapped, job)?;
                    let mut fitted = vec![self.fitted(best, options, job)?];
                    fitted.extend(
                        decoded.map(|sketch| self.fitted(sketch, options, job)).transpose()?,
                    );
                    if fitted.len() == 1 { fitted.remove(0) } else { options.best(fitted) }
                }
            },
        };
        job.check()?;
        emit(&sketch, options.locals(), job, |unsigned| {
            self.wrong_signs(&unsigned.to_tableau(), &tableau)
        })
    }

    /// A circuit that acts alike on the code space, and suits the map and the objective.
    fn fitted(&self, sketch: Sketch, options: Options, job: &Job) -> Result<Sketch> {
        strategy::refitted(sketch, options, job, |tableau| match self.physical_qubits() {
            ..=gauge::MAX_QUBITS => self.light_equivalents(tableau),
            _ => Vec::new(),
        })
    }

    /// The paper's procedure: Can's circuit for each solution. "paper" takes the shallowest.
    fn best_solution(&self, gate: &Tableau, options: Options, job: &Job) -> Result<Sketch> {
        let free = self.solution_bits();
        let count = if free <= ENUMERATED_BITS { 1 << free } else { SAMPLED_SOLUTIONS };
        let mut best: Option<(_, Sketch)> = None;
        for choice in 0..count {
            let sketch = can_sketch(&self.solution(gate, &[choice]), options.free_swaps, job)?;
            let depth = if options.method == Method::Paper { sketch.cost().depth } else { 0 };
            let rank = (depth, options.rank(&sketch));
            if best.as_ref().is_none_or(|(least, _)| rank < *least) {
                best = Some((rank, sketch));
            }
        }
        Ok(best.expect("at least one solution").1)
    }

    /// Exposes the logical qubits that the gate touches, applies it, and hides them again.
    fn through_exposure(&self, gate: Operand<'_>, options: Options, job: &Job) -> Result<Sketch> {
        let inner = synth::sketch(gate, options, job)?;
        let touched = inner.touched_qubits();
        let exposure = if touched.len() == self.logical {
            Cow::Borrowed(self.exposure(job)?)
        } else {
            Cow::Owned(self.expose(&touched, job)?)
        };
        let mut wires = vec![0; self.logical];
        touched.iter().zip(&exposure.wires).for_each(|(&qubit, &wire)| wires[qubit] = wire);
        let mut sketch = exposure.sketch.clone();
        sketch.ops.extend(inner.ops.iter().map(|op| op.relabelled(&wires)));
        sketch.append(&exposure.sketch.clone().inverse());
        sketch.defer_swaps();
        Ok(sketch)
    }

    /// Decodes the stabilizers alone, which leaves the data in some basis, and applies the gate in
    /// that basis. It is for codes with few stabilizers, and gives up if it cannot beat `rival`.
    fn through_decoder(
        &self,
        gate: &Tableau,
        rival: &Sketch,
        options: Options,
        job: &Job,
    ) -> Result<Option<Sketch>> {
        if 2 * self.logical < self.physical_qubits() {
            return Ok(None);
        }
        if self.decoder.get().is_none() {
            let decoder = self.decoder(Options::AUTO, job)?;
            self.decoder.get_or_init(|| decoder);
        }
        let Some(Some(decoder)) = self.decoder.get() else { return Ok(None) };
        let gates = |sketch: &Sketch| sketch.cost().cx_count();
        if gates(&decoder.sketch) >= self.exposure(job)?.sketch.cost().cx_count()
            || 2 * gates(&decoder.sketch) >= gates(rival)
        {
            return Ok(None);
        }
        let turned = decoder.action.inverse().then(gate).then(&decoder.action);
        let inner = synth::sketch(Operand::Clifford(&turned), options, job)?;
        let mut sketch = decoder.sketch.clone();
        sketch.append(&inner.placed(self.physical_qubits(), &decoder.data));
        sketch.append(&decoder.sketch.clone().inverse());
        sketch.defer_swaps();
        Ok((options.rank(&sketch) < options.rank(rival)).then_some(sketch))
    }

    /// One beam search that starts from several light representatives.
    fn searched(&self, gate: &Tableau, options: Options, job: &Job) -> Result<Sketch> {
        strategy::any_of(&self.light_equivalents(&self.solution(gate, &[])), options, job)
    }

    /// The signs to flip so that `physical` keeps each stabilizer positive and matches `gate`.
    fn wrong_signs(&self, physical: &Tableau, gate: &Tableau) -> Words {
        // Before a Clifford, a Pauli flips the signs of the rows with which it anticommutes.
        let exchange_halves = |mut row: Words| {
            row.rotate_left(physical.words());
            row
        };
        let wanted = gate.resized(self.physical_qubits());
        let mut decoded_flips = bits::sum(self.decoded(physical).signs(), wanted.signs());
        // The destabilizers' signs do not matter.
        let on_data =
            bits::window(&bits::window(&decoded_flips, 0, self.logical), 0, wanted.qubits());
        decoded_flips[..on_data.len()].copy_from_slice(&on_data);
        exchange_halves(self.encoding.conjugate(&exchange_halves(decoded_flips)).0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_clifford;
    use crate::gf2::BitMatrix;

    /// The code that a random Clifford encodes into.
    fn random_code(n: usize, k: usize, job: &Job) -> Code {
        let encoding = random_clifford(n, &[4; 32], k as u64, job).unwrap();
        let operators = BitMatrix::from_rows(n + k, 2 * n + 1, |i, row| {
            let source = if i < k { i } else { n + i - k };
            row[0] =
                encoding.packed_row(source) | u64::from(encoding.is_negative(source)) << (2 * n);
        });
        Code::new(&operators, k).unwrap()
    }

    #[test]
    fn lifts_act_as_the_gate_and_the_encoder_encodes() {
        let job = Job::default();
        for (n, k) in [(3, 3), (4, 2), (7, 1), (12, 5)] {
            let (code, gate) =
                (random_code(n, k, &job), random_clifford(k, &[1; 32], 0, &job).unwrap());
            for method in [Method::Auto, Method::Can, Method::Paper] {
                let lift =
                    code.lift(Operand::Clifford(&gate), Options { method, ..Options::AUTO }, &job);
                let physical = lift.unwrap().tableau(&job).unwrap();
                assert_eq!(code.logical_action(&physical).as_ref(), Some(&gate));
            }
            let encoder = code.encoder(Options::AUTO, &job).unwrap().tableau(&job).unwrap();
            assert_eq!(
                code.logical_action(&code.decoding.then(&encoder)),
                Some(Tableau::identity(k))
            );
        }
    }
}
