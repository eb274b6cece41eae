"""One benchmarking sequence."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from kerdock._circuits.circuit import Circuits, qasm_dialect
from kerdock._interop.cirq import writer as cirq_writer
from kerdock._interop.device import Device
from kerdock._interop.qasm import writer as qasm_writer
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.stim import gates as stim_gates
from kerdock._interop.stim import writer as stim_writer
from kerdock._support.arguments import instance
from kerdock._support.value import PickledFields
from kerdock.rb._parts.layout import Layout, Setup
from kerdock.rb._parts.noise import Noise

if TYPE_CHECKING:
    import cirq
    import qiskit
    import stim

_PLAIN = Setup()


def labels_in(
    order: str, kinds: Iterable[bool], lengths: Iterable[int], repeats: int
) -> list[tuple[bool, int, int]]:
    """Whether each sequence is interleaved, its length, and which of that length it is."""
    if order == "sorted":
        return list(itertools.product(kinds, lengths, range(repeats)))
    return [label[::-1] for label in itertools.product(range(repeats), lengths, kinds)]


def sequence_id(interleaved: bool, length: int, repeat: int) -> str:
    return f"{'interleaved' if interleaved else 'standard'}-L{length}-{repeat}"


@dataclasses.dataclass(frozen=True)
class Sequence(PickledFields):
    """Random elements and a recovery, each a block, after which every qubit is measured.

    In an interleaved sequence the gate follows each random element as a block of its own. On a
    code, the encoder is the first block and the decoder the last. Exports put qubit i on the
    experiment's ``qubits[i]``, and its outcome in bit i. With syndrome rounds, the bits of all the
    rounds come before those, in the order in which they are measured.

    Attributes
    ----------
    id : str
        Its name, such as "standard-L5-2".
    length : int
        The number of random elements.
    interleaved : bool
        Whether the interleaved gate follows each element.
    blocks : Circuits
        The blocks in our gates, on qubits 0 to m - 1.
    expected : str
        The final outcome without noise, qubit 0 first. On a code it is the k logical bits and then
        a syndrome of zeros.
    """

    id: str
    length: int
    interleaved: bool
    blocks: Circuits
    expected: str
    _setup: Setup = dataclasses.field(default=_PLAIN, repr=False)
    _places: bytes = dataclasses.field(default=b"", repr=False)

    @property
    def _layout(self) -> Layout:
        first = 1 + self._setup.encoded
        gates = range(first, first + 2 * self.length * self.interleaved, 2)
        return Layout(len(self.expected), self.blocks, gates, self._setup, self._places)

    def _program(self, language: str) -> str:
        if language == "stim":
            return stim_writer.schedule_text(self._layout.schedule)
        return qasm_writer.schedule_text(self._layout.schedule, language)

    def _writer(self, device: Device | None) -> qiskit_writer.Writer:
        """It serves all the sequences of one experiment."""
        layout, advice = self._layout, "make the experiment with coupling_map=backend"
        if layout.ancillas:
            advice = "syndrome rounds need a backend with gates between all qubits"
        return qiskit_writer.Writer(device, layout.wires + layout.ancillas, advice)

    def _written(self, writer: qiskit_writer.Writer, **more: object) -> Any:
        marks = {"kerdock_sequence": self.id, "kerdock_expected": self.expected, **more}
        return writer.write(self._layout.schedule, self.id, marks)

    def to_stim(self, noise: Noise | None = None) -> stim.Circuit:
        """The sequence as a Stim circuit, with a TICK after each block.

        Parameters
        ----------
        noise : Noise, optional
            The noise to put in. By default there is none.

        Returns
        -------
        stim.Circuit
            The circuit, which ends by measuring every qubit.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        rates = Noise() if noise is None else instance("noise", noise, Noise)
        return stim_gates.parse(
            stim_writer.schedule_text(self._layout.schedule, dataclasses.astuple(rates))
        )

    def to_qasm(self, version: int = 2) -> str:
        """The sequence as OpenQASM, with a barrier after each block.

        Parameters
        ----------
        version : int, default 2
            The version of OpenQASM, 2 or 3.

        Returns
        -------
        str
            A whole program. Its register ``c`` holds the bits of any syndrome rounds, and after
            them the final bit of each qubit in order.

        Raises
        ------
        ValueError
            If this version of OpenQASM cannot spell the interleaved gate.
        """
        return self._program(qasm_dialect(version))

    def to_qiskit(self) -> qiskit.QuantumCircuit:
        """The sequence as a Qiskit circuit in standard gates, with a barrier after each block.

        Returns
        -------
        qiskit.QuantumCircuit
            The circuit, with the sequence's id as its name.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return self._written(self._writer(None))

    def to_cirq(self) -> cirq.Circuit:
        """The sequence as a Cirq circuit, with each block in moments of its own.

        Returns
        -------
        cirq.Circuit
            The circuit on line qubits, which ends with a measurement under the key "c".
            Syndrome rounds have the keys "round0", "round1" and so on.

        Raises
        ------
        ValueError
            If Cirq cannot spell the interleaved gate.
        ImportError
            If the extra that this needs is not installed.
        """
        return cirq_writer.write_schedule(self._layout.schedule)

    def _state(self) -> tuple[Any, ...]:
        return (dict(vars(self), _setup=self._setup.fields()),)

    @classmethod
    def _restore(cls, *state: Any) -> Sequence:
        return super()._restore(dict(state[0], _setup=Setup.of_fields(state[0]["_setup"])))
