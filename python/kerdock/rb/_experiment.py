"""A set of benchmarking sequences."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from kerdock import _core
from kerdock._circuits.circuit import Circuits
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._interop.device import Edge, edges_among
from kerdock._interop.device_gates import iswap_counts
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._io.envelope import checksum
from kerdock._io.files import PathLike
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import choice
from kerdock._support.memory import require_memory
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import Seed, resolve_seed
from kerdock._synthesis.coupling import placed
from kerdock._synthesis.options import Compiler, Request
from kerdock.rb._parts.interleave import Interleaved, interleaved
from kerdock.rb._parts.layout import Setup
from kerdock.rb._runnable import Runnable
from kerdock.rb._sequence import Sequence, labels_in, sequence_id
from kerdock.rb._settings import Settings
from kerdock.rb._storage import manifest as _manifest


def _kinds(gate: Interleaved | None) -> list[bool]:
    return [False] if gate is None else [False, True]


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Experiment(Settings, Runnable):
    """A set of random benchmarking sequences.

    Parameters
    ----------
    design : KerdockDesign or CliffordGroup
        The group from which elements are drawn.
    lengths : iterable of int
        The numbers of random elements in a sequence.
    num_sequences : int, default 30
        The number of sequences of each length.
    seed : int or numpy.random.Generator, optional
        What fixes the random choices. By default they come from fresh entropy.
    interleave : Clifford, circuit or gate, optional
        What follows each element in as many sequences again. A kerdock, Stim or Qiskit circuit or
        gate is kept as it is, and a Clifford is synthesised.
    interleave_on : str, optional
        On a code, whether an interleaved circuit acts on the "logical" or the "physical" qubits. By
        default it is physical if it is wider than k, and refused if it could be either.
    code : StabilizerCode, optional
        A code on whose logical qubits the elements act.
    method : str, default "auto"
        How circuits are found: "auto", "search", "can" or, for design elements, "layers" or
        "paper".
    free_swaps : bool, default False
        Whether permutations become relabelling, so that no SWAP is left.
    coupling_map : str, pairs or backend, optional
        The pairs that may interact, as for `Clifford.circuit`. Here it may be a whole device's map,
        or a Qiskit backend.
    qubits : iterable of int, optional
        The device's qubits to use. The default is the first ones. With syndrome rounds the
        ancillas may follow, and otherwise they are the lowest qubits that are left.
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    syndromes : bool, default False
        On a code, whether a round of syndrome measurement follows each block but the decoder.
    order : str, default "mixed"
        The order of the sequences. "mixed" cycles through the lengths and alternates standard with
        interleaved, so that drift of the device affects all alike. "sorted" has the standard ones
        by length and then the interleaved ones, for you to shuffle. A seed gives the same
        sequences in both.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Attributes
    ----------
    sequences : tuple of Sequence
        Every sequence, in the order in which to run them.
    coupling_map : tuple[tuple[int, int], ...] or None
        The edges among the chosen qubits, by the device's numbers.

    Raises
    ------
    ValueError
        If the options do not go together, the chosen qubits are not connected, or the interleaved
        gate is not a Clifford.
    TooLargeError
        If the result would not fit in memory.

    Examples
    --------
    >>> experiment = kd.rb.Experiment(kd.KerdockDesign(2), [1, 5], num_sequences=3, seed=1)
    >>> last = experiment.sequences[-1]
    >>> last.id, len(last.blocks)
    ('standard-L5-2', 6)
    """

    sequences: tuple[Sequence, ...] = ()

    def __init__(
        self,
        design: KerdockDesign | CliffordGroup,
        lengths: Iterable[int],
        *,
        num_sequences: int = 30,
        seed: Seed = None,
        interleave: Any = None,
        interleave_on: str | None = None,
        code: StabilizerCode | None = None,
        method: str = "auto",
        free_swaps: bool = False,
        coupling_map: CouplingLike = None,
        qubits: Iterable[int] | None = None,
        minimize: str = "gates",
        syndromes: bool = False,
        order: str = "mixed",
        progress: bool = False,
    ) -> None:
        self._set(design=design, code=code, lengths=lengths, num_sequences=num_sequences)
        self._set(seed=resolve_seed(seed), method=method, free_swaps=free_swaps)
        self._set(minimize=minimize, syndromes=syndromes, order=order)
        self._set_qubits(qubits, device := read_device(coupling_map))
        chosen, edges = placed(device, self.qubits, self._width)
        wires, m = chosen or tuple(range(self._width)), design.m
        request = Request(method, free_swaps, 1, edges, minimize)
        if code is None:
            compiler = Compiler(request.checked(m, isinstance(design, KerdockDesign)), m)
        else:
            compiler = code._compiler(m, request, isinstance(design, KerdockDesign))
        on_device = edges and [(wires[a], wires[b]) for a, b in edges]
        self._set(
            qubits=chosen, coupling_map=on_device, _iswaps=device.iswaps(wires) if device else ()
        )
        if interleave_on is not None:
            choice("interleave_on", interleave_on, ("logical", "physical"))
        gate = None
        if interleave is not None:
            gate = interleaved(interleave, interleave_on, m, code, compiler.options)
        made = {sequence.id: sequence for sequence in self._generate(compiler, gate, progress)}
        labels = labels_in(order, _kinds(gate), self.lengths, self.num_sequences)
        vars(self)["sequences"] = tuple(made[sequence_id(*label)] for label in labels)

    def _generate(
        self, compiler: Compiler, gate: Interleaved | None, progress: bool
    ) -> Iterable[Sequence]:
        kinds = _kinds(gate)
        repeats = len(kinds) * self.num_sequences
        require_memory(
            600 * repeats * len(self.lengths), f"{repeats * len(self.lengths)} sequences"
        )
        # Each sequence takes one element more than its length, for the final Pauli.
        elements = self.design.sample(
            repeats * sum(length + 1 for length in self.lengths), seed=self.seed
        )
        elements._require_circuit_memory(compiler, len(gate.block) if gate else 0)
        labels = labels_in("sorted", kinds, self.lengths, self.num_sequences)
        stops = itertools.accumulate(length + 1 for _, length, _ in labels)
        plan = [
            (stop - length - 1, stop, kind)
            for stop, (kind, length, _) in zip(stops, labels, strict=True)
        ]
        native = (gate.block, gate.action) if gate else None
        with progress_bar(progress, elements.size, "sequences") as report:
            made = _core.sequences(
                elements._native(), plan, compiler.options, compiler.code, native, report
            )
        setup = Setup.of(self.qubits, gate.steps if gate else (), self.code, self.syndromes)
        for (kind, length, repeat), (blocks, outcome, places) in zip(labels, made, strict=True):
            expected = f"{outcome:0{compiler.width}b}"[::-1]
            name, places = sequence_id(kind, length, repeat), places if self.syndromes else b""
            yield Sequence(name, length, kind, Circuits(blocks), expected, setup, places)

    def _gates_per_element(self, per_swap: int, iswaps: Iterable[Edge] = ()) -> float | None:
        """The mean of the two-qubit gates in a random element. On a code they are not logical.

        `iswaps` are the device's pairs on which its own gates are counted, and not our CX.
        """
        pairs = edges_among(iswaps, self.sequences[0]._layout.wires)
        lists = (s.blocks._selected() for s in self.sequences if not (s.interleaved or self.code))
        counts = [
            count
            for blocks in lists
            for count in (iswap_counts(blocks, pairs) if pairs else blocks.counts(per_swap))[:-1]
        ]
        return sum(counts) / len(counts) if any(counts) else None

    def _origin(self, beside: Iterable[tuple[int, ...]] = ()) -> dict[str, Any]:
        """`beside` are the groups of qubits that run at once. docs/formats.md has the digests."""
        last = self.sequences[-1]
        layout, setting = last._layout, [*self._digested(), sorted(beside)]
        longest = max(self.sequences, key=lambda s: (s.interleaved, s.length))
        gate = [
            longest.blocks[place]._native.to_bytes().hex()
            for place in longest._layout.gate_positions[: not layout.steps]
        ]
        steps = [(step.title, step.qubits, step.codes, step.params) for step in layout.steps]
        draw = [self.seed, sorted((s.id, s.expected) for s in self.sequences)]
        digests = [checksum({"": part})[:8] for part in (setting, [gate, steps], draw)]
        digests[1] = digests[1] if last.interleaved else "none"
        return {"group": layout.wires, "experiment": "-".join(digests)}

    def _origins(self) -> list[dict[str, Any]]:
        return [self._origin()]

    def _write_manifest(self, files: list[str], directory: Path) -> None:
        _manifest.write(self, files, directory)

    @staticmethod
    def load(path: PathLike) -> Experiment:
        """Opens a saved experiment.

        Parameters
        ----------
        path : str or path
            The directory, or its manifest.

        Returns
        -------
        Experiment
            The experiment, with the very gates that were saved.

        Raises
        ------
        ValueError
            If the files are damaged or come from a later release.
        """
        return Experiment._restore(*_manifest.load(path, False)[0])

    def __repr__(self) -> str:
        return (
            f"<experiment of {len(self.sequences)} sequences over {self.design}, seed {self.seed}>"
        )
