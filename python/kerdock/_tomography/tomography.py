"""The circuits of a tomography, and its file."""

from __future__ import annotations

import base64
import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from kerdock import _core
from kerdock._algebra.field import Field
from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._interop.device import Device
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._interop.qiskit.results import is_result
from kerdock._io import files
from kerdock._io.envelope import Format, checksum
from kerdock._io.files import PathLike
from kerdock._io.output import saved_format, write_text
from kerdock._io.text import MAX_FILE_BYTES, read_json
from kerdock._support.arguments import flag, instance, integer, qubit_count
from kerdock._support.bits import byte_width
from kerdock._support.dense import MAX_DENSE_QUBITS
from kerdock._support.memory import require_memory
from kerdock._support.progress import progress_bar
from kerdock._support.value import Value
from kerdock._synthesis.coupling import chosen_qubits, placed
from kerdock._synthesis.options import searched
from kerdock._tomography import export
from kerdock._tomography.estimate import StateEstimate
from kerdock._tomography.observables import paulis_of
from kerdock._tomography.shots import Marks, shots_of

if TYPE_CHECKING:
    import cirq
    import qiskit
    import stim

# That of the state search.
MAX_QUBITS = 256
_KEYS = ("qubits", "bases", "circuits")
_FORMAT = Format("kerdock tomography")


class Tomography(Value):
    """Measurements of a state in the Kerdock bases: all 2^m + 1, or those that observables need.

    Parameters
    ----------
    m : int
        The number of qubits: up to 12, or up to 256 with `observables`.
    observables : observable or list of observables, optional
        What will be estimated, each in a form that `StateEstimate.expectation` takes. By default
        everything can be.
    qubits : iterable of int, optional
        The device's qubits to measure. The default is the first ones.
    coupling_map : str, pairs or backend, optional
        The pairs that may interact, as for `Clifford.circuit`. Here it may be a whole device's map,
        or a Qiskit backend.
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    beam : int, optional
        A factor on the effort of the search.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Raises
    ------
    ValueError
        If m is too large, or the chosen qubits are not connected.

    Examples
    --------
    >>> len(kd.Tomography(6).circuits), kd.Tomography(2, observables=["XX", "ZZ", "ZI"]).bases
    (65, (0, 4))
    """

    __slots__ = (
        "_bases", "_circuits", "_device", "_is_chosen", "_is_complete", "_m", "_native",
        "_own_bits", "_qubits",
    )  # fmt: skip

    def __init__(
        self,
        m: int,
        *,
        observables: Any = None,
        qubits: Iterable[int] | None = None,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
        beam: int | None = None,
        progress: bool = False,
    ) -> None:
        m = qubit_count(m, high=MAX_QUBITS)
        if observables is None and m > MAX_DENSE_QUBITS:
            raise ValueError(
                f"full tomography is limited to {MAX_DENSE_QUBITS} qubits, got {m}; name what you "
                "need with observables="
            )
        device = read_device(coupling_map)
        chosen, edges = placed(device, chosen_qubits(qubits, m), m)
        options = searched(m, edges, minimize, beam)
        paulis = None if observables is None else paulis_of(observables, m)
        if paulis is not None and not any(paulis):
            raise ValueError(
                "observables holds no Pauli but the identity, so nothing needs measuring"
            )
        count = (1 << m) + 1 if paulis is None else len(paulis) // byte_width(2 * m)
        require_memory(
            min(count, (1 << m) + 1) * (m + 16) ** 2, f"{count} measurements on {m} qubits"
        )
        with progress_bar(progress, count, "circuits") as report:
            bases, circuits = _core.measurement_circuits(Field(m)._native, paulis, options, report)
        self._set(chosen or tuple(range(m)), tuple(bases), Circuits(circuits))
        self._device, self._is_chosen = device or Device(), qubits is not None

    def _set(self, qubits: tuple[int, ...], bases: tuple[int, ...], circuits: Circuits) -> None:
        self._m, self._qubits, self._bases, self._circuits = len(qubits), qubits, bases, circuits
        self._native = _core.Measurements(Field(self._m)._native, bases, circuits._selected())
        self._is_complete = self._m <= MAX_DENSE_QUBITS and self._native.is_complete()
        # These are not saved, and only spare the user a refusal: the names of the device's qubits,
        # and how many bits each preparation has had of its own.
        self._device, self._is_chosen = Device(), qubits != tuple(range(self._m))
        self._own_bits: set[int] = set()

    @property
    def m(self) -> int:
        """The number of qubits."""
        return self._m

    @property
    def qubits(self) -> tuple[int, ...]:
        """The device's qubit for each of ours."""
        return self._qubits

    @property
    def bases(self) -> tuple[int, ...]:
        """The index of each basis among the `KerdockMUBs`, in ascending order."""
        return self._bases

    @property
    def circuits(self) -> Circuits:
        """For each basis, the circuit on qubits 0 to m - 1 to run before measuring them all."""
        return self._circuits

    def to_qiskit(
        self, preparation: qiskit.QuantumCircuit | Circuit, backend: Any = None
    ) -> list[qiskit.QuantumCircuit]:
        """Each basis as a Qiskit circuit: the preparation, the basis's circuit, and a measurement.

        Parameters
        ----------
        preparation : qiskit.QuantumCircuit or Circuit
            What makes the state. It is kept as it is. If it uses only the qubits below m, it is
            moved to `qubits`, and any other is taken to use the device's own qubits.
        backend : qiskit.providers.BackendV2 or qiskit.transpiler.Target, optional
            The device. What follows the preparation is then in its own gates, which the
            preparation must be in already.

        Returns
        -------
        list
            A circuit for each basis, in order. After any bits of the preparation, bit i is that of
            qubit i.

        Raises
        ------
        ValueError
            If the preparation is measured already, lies elsewhere than on `qubits`, could be in
            either numbering, or cannot run on the backend.
        ImportError
            If the extra that this needs is not installed.
        """
        return export.to_qiskit(self, preparation, backend)

    def to_stim(self, preparation: stim.Circuit | Circuit) -> list[stim.Circuit]:
        """Each basis as a Stim circuit: the preparation, the basis's circuit, and a measurement.

        Parameters
        ----------
        preparation : stim.Circuit or Circuit
            What makes the state. It is kept as it is. If it uses only the qubits below m, it is
            moved to `qubits`, and any other is taken to use the device's own qubits.

        Returns
        -------
        list
            A circuit for each basis, in order. After any bits of the preparation, bit i is that of
            qubit i.

        Raises
        ------
        ValueError
            If the preparation is measured already, lies elsewhere, or could be in either numbering.
        ImportError
            If the extra that this needs is not installed.
        """
        return export.to_stim(self, preparation)

    def to_cirq(self, preparation: cirq.Circuit | Circuit) -> list[cirq.Circuit]:
        """Each basis as a Cirq circuit: the preparation, the basis's circuit, and a measurement.

        Parameters
        ----------
        preparation : cirq.Circuit or Circuit
            What makes the state. It is kept as it is. If it uses only the qubits below m, it is
            moved to `qubits`, and any other is taken to use the device's own qubits.

        Returns
        -------
        list
            A circuit for each basis, in order. Bit i of the key "c" is that of qubit i.

        Raises
        ------
        ValueError
            If the preparation is measured already, uses the key "c", or cannot be placed.
        ImportError
            If the extra that this needs is not installed.
        """
        return export.to_cirq(self, preparation)

    def estimate(
        self, counts: Any, *, bit_order: str | None = None, readout_errors: Any = None
    ) -> StateEstimate:
        """Takes in what the circuits gave.

        Parameters
        ----------
        counts : list, array_like, JSON text or Qiskit result
            For each circuit in order, its shots: a dictionary from bit strings to counts, a row of
            2^m counts whose index is the bit string read as a binary number, Stim's array of
            samples, or Cirq's result or histogram. Or what Qiskit's ``job.result()`` gives, or a
            list of those. The circuits may have different numbers of shots.
        bit_order : str, optional
            "qiskit" if qubit 0 is the last bit of a string, and "stim" if it is the first, as also
            in Cirq's histograms. Results and arrays of samples need none.
        readout_errors : array_like, optional
            For each qubit, the probabilities P(1|0) and P(0|1) of misreading it, to be corrected
            for.

        Returns
        -------
        StateEstimate
            Expectations, fidelities and the density matrix.

        Raises
        ------
        ValueError
            If counts are missing or surplus, are of several preparations or of a sweep, if a key
            has the wrong width, if they fit no state, or if a readout is singular.
        """
        marks = Marks(functools.cache(self._digest), set(self._own_bits))
        shots = shots_of(counts, self._m, self._bases, marks, bit_order, readout_errors)
        estimate = StateEstimate(self, shots)
        if self._is_complete:
            estimate._check_is_a_state(bit_order, not is_result(counts))
        return estimate

    def _contents(self) -> dict[str, Any]:
        packed = (circuit._native.to_bytes() for circuit in self._circuits)
        gates = [base64.b64encode(codes).decode() for codes in packed]
        return dict(
            zip(_KEYS, [list(self._qubits), list(map(hex, self._bases)), gates], strict=True)
        )

    def _digest(self) -> str:
        return checksum(self._contents())[:16]

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Writes one JSON file with the very circuits, without which counts mean nothing.

        Parameters
        ----------
        path : str or path
            The file.
        overwrite : bool, default False
            Whether to replace a different tomography that is there.

        Raises
        ------
        FileExistsError
            If the file holds another tomography and `overwrite` is false.
        ValueError
            If the file would pass 128 MiB, which `load` refuses.
        """
        text = _FORMAT.text(self._contents())
        if len(text) > MAX_FILE_BYTES:
            raise ValueError(f"the file would pass the limit of {MAX_FILE_BYTES >> 20} MiB")
        file = files.as_path(path)
        is_taken = not flag("overwrite", overwrite) and saved_format(file) == _FORMAT.name
        if is_taken and file.read_text("utf-8-sig", "replace").split() != text.split():
            raise FileExistsError(f"{file} holds another tomography; overwrite=True replaces it")
        write_text(file, text, _FORMAT.name)

    @staticmethod
    def load(path: PathLike) -> Tomography:
        """Opens a saved tomography.

        Parameters
        ----------
        path : str or path
            The file.

        Returns
        -------
        Tomography
            The tomography, with the circuits that were saved.

        Raises
        ------
        ValueError
            If the file is damaged or comes from a later release.
        """
        file = files.as_path(path)
        with files.reading(file, "a tomography"):
            contents = _FORMAT.read(read_json(file), dict)
            qubits, names, texts = (instance(key, contents[key], list) for key in _KEYS)
            m = qubit_count(len(qubits), high=MAX_QUBITS)
            bases = tuple(integer("a basis", int(name, 16), 0, 1 << m) for name in names)
            if not 0 < len(bases) == len(set(bases)) == len(texts):
                raise ValueError("it must have one circuit for each of some different bases")
            require_memory(len(bases) * (m + 16) ** 2, f"{len(bases)} measurements on {m} qubits")
            circuits = [_core.Circuit(m, base64.b64decode(text)) for text in texts]
            wires = chosen_qubits(qubits, m)
            return Tomography._restore(wires, bases, Circuits(_core.CircuitList(circuits)))

    def _key(self) -> tuple[Any, ...]:
        return self._qubits, self._bases, self._circuits

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    @classmethod
    def _restore(cls, *state: Any) -> Tomography:
        tomography = object.__new__(Tomography)
        tomography._set(*state)
        return tomography

    def __repr__(self) -> str:
        return f"<tomography of {self._m} qubits in {len(self._bases)} bases>"
