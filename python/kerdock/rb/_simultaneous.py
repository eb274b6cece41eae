"""One experiment on each of several groups of qubits, all run at once."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias, cast

from kerdock import _core
from kerdock._circuits.circuit import Circuits
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._interop.maps import read_device
from kerdock._interop.program import Operation, circuit_of
from kerdock._io.files import PathLike, as_path, reading
from kerdock._support.arguments import choice, integer, listed, qubit_count, wrong_type
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import derived_seed, resolve_seed
from kerdock.rb._experiment import Experiment
from kerdock.rb._parts.layout import Setup
from kerdock.rb._runnable import Runnable
from kerdock.rb._sequence import Sequence
from kerdock.rb._settings import distinct_lengths
from kerdock.rb._storage import manifest as _manifest


def _disjoint_groups(qubits: Any) -> tuple[tuple[int, ...], ...]:
    groups = tuple(
        tuple(
            integer("a qubit", q, 0) for q in listed("a group", group, "qubits", _core.MAX_QUBITS)
        )
        for group in listed("qubits", qubits, "groups of qubits", _core.MAX_QUBITS)
    )
    owners: dict[int, tuple[int, ...]] = {}
    for group in groups:
        for qubit in group:
            if owners.setdefault(qubit, group) is not group:
                raise ValueError(
                    f"the groups overlap: qubit {qubit} is in {list(owners[qubit])} and "
                    f"{list(group)}"
                )
    qubit_count(len(owners), "the number of qubits in all groups")
    return groups


def _on_every_group(steps: tuple[Operation, ...], width: int, count: int) -> Iterator[Operation]:
    for step in steps:
        places = [tuple(width * group + q for q in step.qubits) for group in range(count)]
        if step.name == "barrier":
            places = [tuple(itertools.chain.from_iterable(places))]
        yield from (step._replace(qubits=qubits) for qubits in places)


def _joined(experiments: tuple[Experiment, ...], wires: tuple[int, ...]) -> Iterator[Sequence]:
    first = experiments[0].sequences[0]
    steps = tuple(_on_every_group(first._setup.steps, len(first.expected), len(experiments)))
    setup, gate = Setup(wires, steps, first._setup.encoded), circuit_of(steps, len(wires))
    for parts in zip(*(experiment.sequences for experiment in experiments), strict=True):
        blocks = _core.side_by_side([part.blocks._selected() for part in parts])
        if steps and (places := parts[0]._layout.gate_positions):
            # Exports know the user's gate by its operations, in their order.
            each = (gate if place in places else blocks.get(place) for place in range(len(blocks)))
            blocks = _core.CircuitList(list(each))
        expected = "".join(part.expected for part in parts)
        yield dataclasses.replace(
            parts[0], blocks=Circuits(blocks), expected=expected, _setup=setup
        )


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Simultaneous(Runnable):
    """An experiment on each of several disjoint groups of qubits, run at once.

    Block i of every group runs between the same barriers. Each group has its own random elements,
    and an interleaved gate acts on each. A shot's bits are the groups' bits in the order given.

    Parameters
    ----------
    design : KerdockDesign or CliffordGroup
        The group from which elements are drawn.
    lengths : iterable of int
        The numbers of random elements in a sequence.
    qubits : iterable of iterable of int
        The device's qubits of each group, such as ``[[0, 1], [5, 4]]``.
    **options
        Those of `Experiment`. The order is always "mixed", and there are no syndrome rounds.

    Attributes
    ----------
    experiments : tuple of Experiment
        One for each group. Running one alone shows what the others add to its error.
    sequences : tuple of Sequence
        The sequences on all groups together, in the order in which to run them.
    seed : int
        What fixed the random choices.

    Raises
    ------
    ValueError
        If two groups share a qubit, or `Experiment` refuses a group.

    Examples
    --------
    >>> chip = kd.rb.Simultaneous(kd.KerdockDesign(2), [1, 5], qubits=[[0, 1], [5, 4]], seed=1)
    >>> kd.rb.simulate(chip, kd.rb.Noise(), seed=1).groups
    ((0, 1), (5, 4))
    """

    experiments: tuple[Experiment, ...]
    qubits: tuple[tuple[int, ...], ...]
    seed: int
    sequences: tuple[Sequence, ...] = dataclasses.field(compare=False)
    order: str = "mixed"

    def __init__(
        self,
        design: KerdockDesign | CliffordGroup,
        lengths: Iterable[int],
        *,
        qubits: Iterable[Iterable[int]],
        **options: Any,
    ) -> None:
        groups, lengths = _disjoint_groups(qubits), distinct_lengths(lengths)
        seed, experiments = resolve_seed(options.pop("seed", None)), []
        choice("order", options.setdefault("order", "mixed"), ["mixed"])
        if options.get("syndromes"):
            raise ValueError("syndrome rounds run on one group of qubits: use an Experiment")
        options["coupling_map"] = read_device(options.get("coupling_map"))
        with progress_bar(options.pop("progress", False), len(groups), "groups") as report:
            for group in groups:
                group_seed = derived_seed(f"group/{','.join(map(str, group))}", seed)
                experiments.append(
                    Experiment(design, lengths, qubits=group, seed=group_seed, **options)
                )
                if report:
                    report(len(experiments))
        self._set(tuple(experiments), seed)

    def _set(self, experiments: tuple[Experiment, ...], seed: int) -> None:
        groups = _disjoint_groups(experiment.qubits for experiment in experiments)
        sequences = tuple(_joined(experiments, tuple(itertools.chain.from_iterable(groups))))
        vars(self).update(experiments=experiments, qubits=groups, seed=seed, sequences=sequences)

    def _origins(self) -> list[dict[str, Any]]:
        return [experiment._origin(self.qubits) for experiment in self.experiments]

    def _write_manifest(self, files: list[str], directory: Path) -> None:
        _manifest.write_simultaneous(self, files, directory)

    @staticmethod
    def load(path: PathLike) -> Simultaneous:
        """Opens a saved simultaneous experiment.

        Parameters
        ----------
        path : str or path
            The directory, or its manifest.

        Returns
        -------
        Simultaneous
            The experiment, with the very gates that were saved.

        Raises
        ------
        ValueError
            If the files are damaged or come from a later release.
        """
        return cast(Simultaneous, load_any(path, is_simultaneous=True))

    def _state(self) -> tuple[Any, ...]:
        return self.experiments, self.seed

    @classmethod
    def _restore(cls, *state: Any) -> Simultaneous:
        value = object.__new__(cls)
        value._set(*state)
        return value

    def __repr__(self) -> str:
        return f"<{len(self.qubits)} simultaneous experiments of {len(self.sequences)} sequences>"


AnyExperiment: TypeAlias = Experiment | Simultaneous


def experiments_of(experiment: object) -> tuple[Experiment, ...]:
    """One for each group of qubits."""
    if isinstance(experiment, Simultaneous):
        return experiment.experiments
    if not isinstance(experiment, Experiment):
        raise wrong_type("experiment", "an Experiment or a Simultaneous", experiment)
    return (experiment,)


def load_any(path: PathLike, is_simultaneous: bool | None = None) -> AnyExperiment:
    groups, seed = _manifest.load(path, is_simultaneous)
    with reading(as_path(path), "an experiment"):
        experiments = tuple(map(Experiment._restore, groups))
        return experiments[0] if seed is None else Simultaneous._restore(experiments, seed)
