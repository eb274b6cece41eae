"""What an experiment on one group of qubits shares with one on several."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from kerdock._interop.qiskit.backends import read_backend
from kerdock._io.envelope import checksum
from kerdock._io.files import PathLike
from kerdock._support.arguments import choice
from kerdock._support.value import PickledFields
from kerdock.rb._sequence import Sequence
from kerdock.rb._storage import directory as _directory

if TYPE_CHECKING:
    import qiskit


class Runnable(PickledFields):
    sequences: tuple[Sequence, ...]
    order: str

    def _origins(self) -> list[dict[str, Any]]:
        """For each group of qubits, the `group` and `experiment` that its records carry."""
        raise NotImplementedError

    def _write_manifest(self, files: list[str], directory: Path) -> None:
        raise NotImplementedError

    def _digest(self) -> str:
        return checksum({"groups": self._origins()})[:16]

    def to_qiskit(self, backend: Any = None) -> list[qiskit.QuantumCircuit]:
        """Every sequence as a Qiskit circuit.

        Parameters
        ----------
        backend : qiskit.providers.BackendV2 or qiskit.transpiler.Target, optional
            The device. The circuits are then in its own gates and ready to run, so do not transpile
            them.

        Returns
        -------
        list[qiskit.QuantumCircuit]
            A circuit for each sequence, in order.

        Raises
        ------
        ValueError
            If the backend lacks an edge that a block uses, or cannot run the interleaved gate as it
            is.
        ImportError
            If the extra that this needs is not installed.
        """
        device = None if backend is None else read_backend(backend)
        first, marks = self.sequences[0], dict[str, object](kerdock_experiment=self._digest())
        writer = first._writer(device)
        if device and (iswaps := device.iswaps(first._layout.wires + first._layout.ancillas)):
            marks["kerdock_iswaps"] = list(map(list, iswaps))
        return [sequence._written(writer, **marks) for sequence in self.sequences]

    def save(self, path: PathLike, *, format: str = "stim", overwrite: bool = False) -> None:
        """Writes a directory with a manifest, and a program for each sequence.

        Parameters
        ----------
        path : str or path
            The directory. Other files in it are left alone.
        format : str, default "stim"
            The language of the programs: "stim", "qasm2" or "qasm3".
        overwrite : bool, default False
            Whether to replace a different experiment that is there.

        Raises
        ------
        FileExistsError
            If the directory holds another experiment and `overwrite` is false.

        Examples
        --------
        >>> experiment = kd.rb.Experiment(kd.KerdockDesign(2), [1, 5], seed=1)
        >>> experiment.save("sequences", format="qasm2")
        >>> kd.rb.Experiment.load("sequences") == experiment
        True
        """
        _directory.save(self, path, choice("format", format, _directory.SUFFIXES), overwrite)
