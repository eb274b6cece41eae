"""A set of benchmarking sequences."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable
from typing import Any

from kerdock import _core
from kerdock._algebra.circuit import Circuits
from kerdock._algebra.synthesis import Compiler, Request
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._io.files import PathLike
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import choice, instance, integer, listed, wrong_type
from kerdock._support.memory import require_memory
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import Seed, resolve_seed
from kerdock._support.value import PickledFields
from kerdock.rb import _directory
from kerdock.rb._interleave import interleaved_block
from kerdock.rb._sequence import Sequence

MAX_LENGTH = 10**9


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Experiment(PickledFields):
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
    interleave : Clifford or circuit, optional
        A gate to follow each element, in as many sequences again. A circuit is kept gate for gate.
    code : StabilizerCode, optional
        A code on whose logical qubits the elements act.
    method : str, default "auto"
        How circuits are found: "auto", "search", "can" or, for design elements, "layers" or
        "paper".
    free_swaps : bool, default False
        Whether permutations become relabelling, so that no SWAP is left.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Raises
    ------
    ValueError
        If the options do not go together, or cannot serve an operation of this size and sort.
    TooLargeError
        If the result would not fit in memory.

    Examples
    --------
    >>> experiment = kd.rb.Experiment(kd.KerdockDesign(2), [1, 5], num_sequences=3, seed=1)
    >>> last = experiment.sequences[-1]
    >>> last.id, len(last.blocks)
    ('standard-L5-2', 6)
    """

    design: KerdockDesign | CliffordGroup
    lengths: tuple[int, ...]
    num_sequences: int
    seed: int
    code: StabilizerCode | None
    method: str
    free_swaps: bool
    sequences: tuple[Sequence, ...]

    def __init__(
        self,
        design: KerdockDesign | CliffordGroup,
        lengths: Iterable[int],
        *,
        num_sequences: int = 30,
        seed: Seed = None,
        interleave: Any = None,
        code: StabilizerCode | None = None,
        method: str = "auto",
        free_swaps: bool = False,
        progress: bool = False,
    ) -> None:
        if not isinstance(design, KerdockDesign | CliffordGroup):
            raise wrong_type("design", "a KerdockDesign or a CliffordGroup", design)
        m, are_elements = design.m, isinstance(design, KerdockDesign)
        given = listed("lengths", lengths, "integers", 10**6)
        distinct = tuple(
            dict.fromkeys(integer("a length", length, 0, MAX_LENGTH) for length in given)
        )
        if not distinct:
            raise ValueError("lengths is empty")
        if code is None:
            compiler = Compiler(Request(method, free_swaps).checked(m, are_elements), m)
        else:
            compiler = instance("code", code, StabilizerCode)._compiler(
                m, Request(method, free_swaps), are_elements
            )
        vars(self).update(
            design=design,
            lengths=distinct,
            num_sequences=integer("num_sequences", num_sequences, 1, 10**9),
            seed=resolve_seed(seed),
            code=code,
            method=method,
            free_swaps=compiler.options.free_swaps,
        )
        vars(self)["sequences"] = tuple(self._generate(compiler, interleave, progress))

    def _generate(self, compiler: Compiler, interleave: Any, progress: bool) -> Iterable[Sequence]:
        kinds, gate, gate_size = [False], None, 0
        if interleave is not None:
            block, action = interleaved_block(interleave, self.design.m, self.code, self.free_swaps)
            kinds, gate, gate_size = [False, True], (block._native, action), len(block)
        repeats = len(kinds) * self.num_sequences
        require_memory(
            600 * repeats * len(self.lengths), f"{repeats * len(self.lengths)} sequences"
        )
        # Each sequence takes one element more than its length, for the final Pauli.
        elements = self.design.sample(
            repeats * sum(length + 1 for length in self.lengths), seed=self.seed
        )
        elements._require_circuit_memory(compiler, gate_size)
        labels = list(itertools.product(kinds, self.lengths, range(self.num_sequences)))
        stops = itertools.accumulate(length + 1 for _, length, _ in labels)
        plan = [
            (stop - length - 1, stop, kind)
            for stop, (kind, length, _) in zip(stops, labels, strict=True)
        ]
        with progress_bar(progress, elements.size, "sequences") as report:
            made = _core.sequences(
                elements._native(), plan, compiler.options, compiler.code, gate, report
            )
        for (kind, length, repeat), (blocks, outcome) in zip(labels, made, strict=True):
            name = f"{'interleaved' if kind else 'standard'}-L{length}-{repeat}"
            yield Sequence(
                name, length, kind, Circuits(blocks), f"{outcome:0{compiler.width}b}"[::-1]
            )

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
        experiment = object.__new__(Experiment)
        vars(experiment).update(_directory.load(path))
        return experiment

    def __repr__(self) -> str:
        return (
            f"<experiment of {len(self.sequences)} sequences over {self.design}, seed {self.seed}>"
        )
