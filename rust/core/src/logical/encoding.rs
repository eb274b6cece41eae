//! Circuits that bring a code's operators onto single qubits: searches on the constrained rows.

use super::Code;
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::Operand;
use crate::gf2::bits;
use crate::synth::matrix::planes::Planes;
use crate::synth::sketch::{Sketch, inverse_permutation};
use crate::synth::states::decouple::{Role, gather};
use crate::synth::states::group::Group;
use crate::synth::strategy::{self, refitted};
use crate::synth::tuning::states::tactics;
use crate::synth::{Locals, Objective, Options, emit, exact_circuit, settle_swaps};
use crate::{Job, Result};

/// A circuit after which some logical qubits are plain physical ones. The stabilizers are left
/// spread over the other qubits, so it is shorter than a decoder.
#[derive(Clone)]
pub struct Exposure {
    pub sketch: Sketch,
    /// Where each of those logical qubits stands.
    pub wires: Vec<u16>,
}

/// A circuit after which the stabilizers are Zs on single qubits.
pub struct Decoder {
    pub sketch: Sketch,
    /// The other qubits, and the Clifford by which they then differ from the logical ones.
    pub data: Vec<usize>,
    pub action: Tableau,
}

fn support(row: &[u64]) -> u32 {
    let (x, z) = row.split_at(row.len() / 2);
    x.iter().zip(z).map(|(x, z)| (x | z).count_ones()).sum()
}

impl Code {
    /// The encoding, with its logical operators multiplied by generators while that lightens them.
    fn lightened_encoding(&self, job: &Job) -> Result<Tableau> {
        let (n, k) = (self.physical_qubits(), self.logical);
        let mut encoding = self.encoding.clone();
        for row in (0..k).chain(n..n + k) {
            job.check()?;
            loop {
                let weight_with =
                    |&other: &usize| support(&bits::sum(encoding.row(row), encoding.row(other)));
                match (n + k..2 * n).min_by_key(weight_with) {
                    Some(best) if weight_with(&best) < support(encoding.row(row)) => {
                        encoding.add_row(row, best)
                    }
                    _ => break,
                }
            }
        }
        Ok(encoding)
    }

    pub(super) fn expose(&self, logicals: &[usize], job: &Job) -> Result<Exposure> {
        let encoding = self.lightened_encoding(job)?;
        let inputs: Vec<_> = logicals.iter().map(|&qubit| (qubit, Role::Pair)).collect();
        let tries = job.map(tactics(encoding.qubits(), inputs.len()), |tactic| {
            gather(&encoding, &inputs, tactic, job)
                .map(|(sketch, wires)| Exposure { sketch, wires })
        })?;
        Ok(tries.into_iter().min_by_key(|exposure| exposure.sketch.ops.len()).expect("one try"))
    }

    /// The exposure of all logical qubits, which is made once.
    pub(super) fn exposure(&self, job: &Job) -> Result<&Exposure> {
        if let Some(exposure) = self.exposure.get() {
            return Ok(exposure);
        }
        let exposure = self.expose(&(0..self.logical).collect::<Vec<_>>(), job)?;
        Ok(self.exposure.get_or_init(|| exposure))
    }

    /// The encoder, for data on the first k qubits and |0> on the others, with its sketch.
    fn encoder_with_sketch(&self, options: Options, job: &Job) -> Result<(Circuit, Sketch)> {
        let refit = |sketch| refitted(sketch, options, job, |_| Vec::new());
        let mut sketches = vec![refit(self.encoder_sketch(job)?.clone())?];
        if self.logical == 0 {
            sketches.push(
                strategy::states::undoing(&Group::of(&self.encoding, 0), options, job)?.inverse(),
            );
        } else if let Some(decoder) = self.decoder(options, job)? {
            let searched = self.searched_encoder(decoder, options, job)?;
            let is_done = options.constraint().is_none() && options.objective == Objective::Depth;
            sketches.push(if is_done { searched } else { refit(searched)? });
        }
        let sketch = options.best(sketches);
        let encoder = emit(&sketch, Locals::Deferred, job, |unsigned| {
            unsigned.to_tableau().then(&self.decoding).signs().into()
        })?;
        Ok((encoder, sketch))
    }

    pub fn encoder(&self, options: Options, job: &Job) -> Result<Circuit> {
        Ok(self.encoder_with_sketch(options, job)?.0)
    }

    /// The encoder and its inverse.
    pub fn codec(&self, options: Options, job: &Job) -> Result<[Circuit; 2]> {
        let (encoder, sketch) = self.encoder_with_sketch(options, job)?;
        let decoder = exact_circuit(
            &sketch.inverse(),
            Locals::Deferred,
            encoder.tableau(job)?.inverse().signs(),
            job,
        )?;
        Ok([encoder, decoder])
    }

    /// What the state search finds for the stabilizers alone.
    pub(super) fn decoder(&self, options: Options, job: &Job) -> Result<Option<Decoder>> {
        let stabilizers = Group::of(&self.encoding, self.logical);
        let Some((sketch, data)) = strategy::states::decoding(&stabilizers, options, job)? else {
            return Ok(None);
        };
        let decoded = Planes::of(&self.encoding.then(&sketch.unsigned_tableau(job)?));
        let action = decoded.restricted(&(0..self.logical).collect::<Vec<_>>(), &data);
        Ok(Some(Decoder { sketch, data, action }))
    }

    fn searched_encoder(&self, decoder: Decoder, options: Options, job: &Job) -> Result<Sketch> {
        let (n, Decoder { sketch: mut undoing, data, action }) = (self.physical_qubits(), decoder);
        let inner = Options { map: None, free_swaps: true, beam: 1, ..options };
        undoing.append(
            &strategy::sketch(Operand::Clifford(&action.inverse()), inner, job)?.placed(n, &data),
        );
        let mut wires = undoing.remove_swaps();
        // The ancillas are all alike, so they are numbered after the data as they stand.
        let standing = inverse_permutation(&wires);
        wires = data.iter().map(|&qubit| standing[qubit]).collect();
        let ancillas: Vec<u16> = (0..n as u16).filter(|wire| !wires.contains(wire)).collect();
        wires.extend(ancillas);
        undoing.permute(&data_to_front(&wires, self.logical));
        Ok(settle_swaps(undoing.inverse(), false))
    }

    /// From gathering the logical operators and the stabilizers one by one. It is made once.
    fn encoder_sketch(&self, job: &Job) -> Result<&Sketch> {
        if let Some(sketch) = self.encoder.get() {
            return Ok(sketch);
        }
        let (n, k, encoding) =
            (self.physical_qubits(), self.logical, self.lightened_encoding(job)?);
        let role = |qubit| if qubit < k { Role::Pair } else { Role::Stabilizer };
        let inputs: Vec<_> = (0..n).map(|qubit| (qubit, role(qubit))).collect();
        let tries = job.map(tactics(n, n), |tactic| {
            let (mut undoing, wires) = gather(&encoding, &inputs, tactic, job)?;
            undoing.permute(&data_to_front(&wires, k));
            Ok(settle_swaps(undoing.inverse(), false))
        })?;
        let sketch =
            tries.into_iter().min_by_key(|sketch| sketch.cost().entangling).expect("one try");
        Ok(self.encoder.get_or_init(|| sketch))
    }
}

/// Destinations that bring the first `data` of `wires` home. Ancillas are all alike, so they
/// move only to make room.
fn data_to_front(wires: &[u16], data: usize) -> Vec<u16> {
    let standing = inverse_permutation(wires);
    let destination = |wire: usize| {
        if usize::from(standing[wire]) < data {
            return standing[wire];
        }
        let mut vacated = wire as u16;
        while usize::from(vacated) < data {
            vacated = wires[usize::from(vacated)];
        }
        vacated
    };
    (0..wires.len()).map(destination).collect()
}
