"""Batches of design elements or of Cliffords."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kerdock import _core
from kerdock._algebra.pauli import Pauli, as_pauli
from kerdock._circuits.circuit import Circuits
from kerdock._circuits.clifford import Clifford, as_clifford, wrap_tableau
from kerdock._designs import batch_file
from kerdock._designs.element import Element
from kerdock._designs.parameters import Parameters, parameters_of
from kerdock._interop.maps import CouplingLike
from kerdock._interop.qiskit.operators import read_density_matrix
from kerdock._io.files import PathLike
from kerdock._io.output import replacing
from kerdock._support import dense as _dense
from kerdock._support.arguments import flag, integer, listed, qubit_count, show
from kerdock._support.bits import byte_width, unpack
from kerdock._support.memory import aligned_bytes, fits, require_memory
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import Seed, resolve_seed, stream_key
from kerdock._support.sequence import RangeView, chosen_places
from kerdock._support.value import Pickled
from kerdock._synthesis.options import Compiler, Request, searched

if TYPE_CHECKING:
    from kerdock._designs.design import KerdockDesign

T = TypeVar("T", Element, Clifford)

STREAM_LENGTH = 2**63 - 1
_IN_SLICES = "take the batch in slices"


class Origin(NamedTuple):
    """Where a batch's items come from. Without a design they are Cliffords."""

    kind: str  # "stream", "group", "group with paulis" or "stored"
    m: int
    design: KerdockDesign | None
    seed: int | None = None
    # For stored items, their positions in the seed's stream, if those are known.
    span: range | None = None

    def source(self, stored: NDArray[Any] | None) -> _core.Source:
        if self.design is None:
            if stored is not None:
                return _core.Source.tableaux(self.m, stored)
            return _core.Source.random_cliffords(stream_key("clifford", self.seed or 0))
        if stored is not None:
            return _core.Source.records(self.design._native, stored)
        if self.kind == "stream":
            return _core.Source.stream(self.design._native, stream_key("design", self.seed or 0))
        return _core.Source.group(self.design._native, self.kind == "group with paulis")


class Batch(Pickled, RangeView[T]):
    """A sequence of design elements or Cliffords, which are made when they are asked for.

    >>> batch = kd.KerdockDesign(16).sample(1000, seed=7)
    >>> batch.to_numpy(bit_packed=True)[0].shape
    (1000, 16, 2)
    >>> batch[:4].circuits("layers")[3].clifford == batch[3].clifford
    True
    """

    __slots__ = ("_origin", "_source")

    def __init__(
        self, origin: Origin, positions: range, source: _core.Source | None = None
    ) -> None:
        self._origin = origin
        self._positions = positions
        self._source = origin.source(None) if source is None else source

    @property
    def seed(self) -> int | None:
        """The seed of the stream that it is drawn from; None for a whole group."""
        return self._origin.seed

    @property
    def start(self) -> int | None:
        """The position of the first item in the seed's stream; None if it has none or is
        unknown."""
        span = self._span()
        return None if span is None else span.start

    def _span(self) -> range | None:
        whole, chosen = self._origin.span, self._positions
        if whole is None:
            return chosen if self._origin.kind == "stream" else None
        first, step = whole.start + whole.step * chosen.start, whole.step * chosen.step
        return range(first, first + step * self.size, step)

    @property
    def num_qubits(self) -> int:
        """The number of qubits on which each item acts."""
        return self._origin.m

    def _native(self) -> _core.Batch:
        # A position in a whole group has up to 5m bits, and 12 more for the Frobenius power.
        words = (5 * self.num_qubits + 12) // 64 + 1 if "group" in self._origin.kind else 1
        start, step = (
            value % (1 << 64 * words) for value in (self._positions.start, self._positions.step)
        )
        return _core.Batch(self._source, self.num_qubits, words, start, step, len(self))

    def _slices(self, length: int) -> Iterator[Batch[T]]:
        return (self[start : start + length] for start in range(0, self.size, length))

    def _items(self) -> Iterator[T]:
        design = self._origin.design
        wrap: Callable[[Any], Any] = (
            wrap_tableau if design is None else functools.partial(Element, design)
        )
        return map(wrap, self._native().items())

    def _at(self, position: int) -> T:
        return next(self._view(range(position, position + 1))._items())

    def _view(self, positions: range) -> Batch[T]:
        return Batch(self._origin, positions, self._source)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | NDArray[Any]) -> Batch[T]: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, list | range) or (isinstance(index, np.ndarray) and index.ndim):
            return self._picked(
                chosen_places(
                    listed("indices", index, "integers") if isinstance(index, range) else index,
                    self.size,
                )
            )
        return super().__getitem__(index)

    def _picked(self, places: NDArray[Any]) -> Batch[T]:
        origin = Origin("stored", self.num_qubits, self._origin.design, self.seed)
        empty = self[:0]._stored()
        require_memory(3 * len(places) * empty.itemsize * empty.shape[1], f"{len(places)} items")
        rows = np.empty((len(places), empty.shape[1]), empty.dtype)
        if origin.design is not None and places.dtype != object:
            self._native().write_records(rows, places)
        else:
            for row, place in zip(rows, places.tolist(), strict=True):
                row[:] = self[place : place + 1]._stored()[0]
        return stored_batch(origin, rows)

    def __iter__(self) -> Iterator[T]:
        # Cliffords are large and slow to make, so fewer are made ahead.
        ahead = 256 if self._origin.design else max(1, min(1024, 2**20 // self.num_qubits**2))
        return itertools.chain.from_iterable(part._items() for part in self._slices(ahead))

    def _position_of(self, value: object) -> int | None:
        kind, design = self._origin.kind, self._origin.design
        if not isinstance(value, Element if design else Clifford):
            return -1
        if isinstance(value, Element) and "group" in kind:
            return value._position(paulis=kind != "group") if value.design == design else -1
        return None

    def _is_whole_group(self) -> bool:
        kind, design = self._origin.kind, self._origin.design
        if design is None or "group" not in kind:
            return False
        return self.size == (design.group_order if kind == "group" else design.size)

    def to_numpy(
        self, bit_packed: bool = False, *, progress: bool = False
    ) -> tuple[NDArray[Any], ...]:
        """The items' tableaux as Stim's six arrays, with a leading batch axis.

        Parameters
        ----------
        bit_packed : bool, default False
            Whether each byte holds eight bits, lowest first. Otherwise the arrays are boolean.
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        tuple of numpy.ndarray
            x2x, x2z, z2x, z2z, x_signs and z_signs.

        Raises
        ------
        TooLargeError
            If the result would not fit in memory.
        """
        bit_packed = flag("bit_packed", bit_packed)
        n, m = self.size, self.num_qubits
        width = byte_width(m) if bit_packed else m
        require_memory(n * (4 * m + 2) * width, f"{show(n)} tableaux on {m} qubits", _IN_SLICES)
        arrays = [aligned_bytes(shape) for shape in 4 * [(n, m, width)] + 2 * [(n, width)]]
        with progress_bar(progress, n, "tableaux") as report:
            self._native().write_arrays([array.reshape(-1) for array in arrays], bit_packed, report)
        return tuple(array if bit_packed else array.view(np.bool_) for array in arrays)

    def parameters(self) -> Parameters:
        """The parameters of all the elements, as arrays.

        Returns
        -------
        Parameters
            A named tuple of a, b, c, d, x_signs, z_signs and power.

        Raises
        ------
        ValueError
            If the items are not design elements.
        TooLargeError
            If the result would not fit in memory.

        Examples
        --------
        >>> batch = kd.KerdockDesign(16).sample(1000, seed=7)
        >>> int(batch.parameters().a[5]) == batch[5].a
        True
        """
        if self._origin.design is None:
            raise ValueError("only design elements have parameters, and these are Cliffords")
        return parameters_of(self._stored())

    def conjugate(
        self, pauli: Pauli | str, *, bit_packed: bool = False
    ) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_]]:
        """C P C† for each item C.

        Parameters
        ----------
        pauli : Pauli or str
            The Hermitian Pauli P, which may also be a ``stim.PauliString``.
        bit_packed : bool, default False
            Whether a row is packed into bytes, in little order.

        Returns
        -------
        xs, zs : numpy.ndarray
            A row of m bits for each item, as the rows of `to_numpy` are.
        signs : numpy.ndarray
            A bool for each item, which is true where the image is negative.

        Raises
        ------
        ValueError
            If the Pauli is not Hermitian, or has another number of qubits.
        TooLargeError
            If the result would not fit in memory.

        Examples
        --------
        >>> xs, zs, signs = kd.KerdockDesign(3).sample(1000, seed=7).conjugate("XIZ")
        >>> xs.shape, signs.shape
        ((1000, 3), (1000,))
        """
        n, m = self.size, self.num_qubits
        given, width = as_pauli(pauli, m), byte_width(m)
        if given._phase % 2:
            raise ValueError(f"the Pauli must be Hermitian, got {show(str(given))}")
        each = 2 * width + 1 + (0 if flag("bit_packed", bit_packed) else 2 * m)
        require_memory(n * each, f"{show(n)} Paulis on {m} qubits", _IN_SLICES)
        xs, zs, signs = (np.empty(shape, np.uint8) for shape in [(n, width), (n, width), n])
        self._native().conjugate(given._x, given._z, [xs.reshape(-1), zs.reshape(-1), signs])
        if given._phase:
            signs ^= 1
        if bit_packed:
            return xs, zs, signs.view(np.bool_)
        return unpack(xs, m).view(np.bool_), unpack(zs, m).view(np.bool_), signs.view(np.bool_)

    def to_unitary(self, endian: str = "little") -> _dense.Dense:
        """The dense matrix of each item, up to a global phase.

        Parameters
        ----------
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            An array of shape (n, 2^m, 2^m).

        Raises
        ------
        ValueError
            If there are more than 12 qubits.
        TooLargeError
            If the result would not fit in memory.
        """
        _dense.check_dense_size(m := self.num_qubits)
        return _dense.written(self._native, (self.size, 1 << m, 1 << m), True, endian)

    def to_state_vector(self, *, endian: str = "little", progress: bool = False) -> _dense.Dense:
        """The state that each item makes of ``|0...0>``.

        Parameters
        ----------
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        numpy.ndarray
            An array of shape (n, 2^m).

        Raises
        ------
        TooLargeError
            If the result would not fit in memory.
        """
        shape = self.size, 1 << self.num_qubits
        return _dense.written(self._native, shape, False, endian, progress)

    def apply(
        self,
        states: ArrayLike,
        *,
        inverse: bool = False,
        endian: str = "little",
        progress: bool = False,
    ) -> NDArray[Any]:
        """Applies each item to state vectors, as `Clifford.apply` does.

        Parameters
        ----------
        states : array_like
            One vector of 2^m entries, which goes to every item. Or an array of them whose first
            axis has the length 1 or n, and goes with the items. Qiskit's ``DensityMatrix`` ρ gives
            UρU† for each item.
        inverse : bool, default False
            Whether to apply the adjoint of each matrix instead.
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        numpy.ndarray
            An array of shape (n, ..., 2^m): complex64 for single precision, and else complex128.

        Raises
        ------
        ValueError
            If the shape does not fit, or the result would not fit in memory.

        Examples
        --------
        >>> kd.KerdockDesign(2).sample(5, seed=1).apply([1, 0, 0, 0]).shape
        (5, 4)
        """
        if (matrix := read_density_matrix(states)) is not None:
            return _dense.evolved(
                lambda v: self.apply(v, inverse=inverse, endian=endian, progress=progress),
                matrix[None],
            )
        m, count = self.num_qubits, self.size
        return _dense.applied(self._native, m, count, states, inverse, endian, progress)

    def circuits(
        self,
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
        progress: bool = False,
    ) -> Circuits:
        """Makes every item's circuit now, in parallel.

        Parameters
        ----------
        method : str, default "auto"
            How circuits are found: "auto", "search", "can" or, for design elements, "layers" or
            "paper".
        free_swaps : bool, default False
            Whether a final permutation costs nothing. It is then left as SWAP gates at the end.
        beam : int, default 1
            How many partial circuits "search" keeps at each step. With "auto" it multiplies the
            effort.
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        Circuits
            A circuit for each item, in order.

        Raises
        ------
        ValueError
            If the options do not go together, or cannot serve an operation of this size and sort.
        TooLargeError
            If the result would not fit in memory.
        """
        return self._compile(
            self._compiler(Request(method, free_swaps, beam, coupling_map, minimize)), progress
        )

    def state_circuits(
        self,
        *,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
        beam: int | None = None,
        progress: bool = False,
    ) -> Circuits:
        """For every item, a circuit that prepares the state to which it takes ``|0…0>``.

        Parameters
        ----------
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".
        beam : int, optional
            A factor on the effort of the search.
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        Circuits
            What `prepare` gives for each item, in order.

        Raises
        ------
        TooLargeError
            If the result would not fit in memory.
        """
        options = searched(self.num_qubits, coupling_map, minimize, beam)
        self._require_room(self.num_qubits, lambda one: one.state_circuits(options, None))
        with progress_bar(progress, self.size, "circuits") as report:
            return Circuits(self._native().state_circuits(options, report))

    def _compiler(self, request: Request) -> Compiler:
        m = self.num_qubits
        return Compiler(request.checked(m, self._origin.design is not None), m)

    def _compile(self, compiler: Compiler, progress: bool = False) -> Circuits:
        self._require_circuit_memory(compiler)
        with progress_bar(progress, self.size, "circuits") as report:
            return Circuits(self._native().circuits(compiler.options, compiler.code, report))

    def _require_circuit_memory(self, compiler: Compiler, extra_gates: int = 0) -> None:
        options, width, code = compiler
        self._require_room(width, lambda one: one.circuits(options, code, None), extra_gates)

    def _require_room(
        self, width: int, make: Callable[[_core.Batch], _core.CircuitList], extra_gates: int = 0
    ) -> None:
        """If the circuits might not fit, makes a typical one to decide."""
        n, overhead = self.size, 128 + 5 * extra_gates
        if n and not fits(n * (overhead + 16 * width**2)):
            typical = make(self[n // 2 : n // 2 + 1]._native()).get(0)
            what = f"{show(n)} circuits on {width} qubits"
            require_memory(n * (overhead + 5 * len(typical)), what, "make fewer at a time")

    def _stored(self) -> NDArray[Any]:
        """One row for each item: an element's record, or a tableau's bytes."""
        n, m = self.size, self.num_qubits
        if self._origin.design is None:
            require_memory(2 * n * (4 * m + 2) * byte_width(m), f"{show(n)} tableaux", _IN_SLICES)
            arrays = self.to_numpy(bit_packed=True)
            return np.hstack([array.reshape(n, int(np.prod(array.shape[1:]))) for array in arrays])
        words = 6 * ((m + 63) // 64) + 1
        require_memory(10 * n * words, f"the parameters of {show(n)} elements", _IN_SLICES)
        records = np.empty((n, words), np.uint64)
        self._native().write_records(records)
        return records

    def save(self, path: PathLike) -> None:
        """Writes the batch as an .npz file that `load` reads.

        Parameters
        ----------
        path : str or path
            The file's exact name; no suffix is added.

        Raises
        ------
        OSError
            If the file cannot be written. An existing file is then left as it was.
        """
        with replacing(path) as stream:
            self._write(stream)

    def _write(self, stream: BinaryIO) -> None:
        _, m, design, seed, _ = self._origin
        group = None if design is None else (design.field.modulus, design.frobenius)
        batch_file.write(stream, batch_file.Contents(m, seed, self._span(), group, self._stored()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Batch):
            return NotImplemented
        if self._shape() != other._shape():
            return False
        same_origin = self._source is other._source or (
            self._origin == other._origin and self._origin.kind != "stored"
        )
        if same_origin and self._positions == other._positions:
            return True
        length = max(1, 2**20 // self.num_qubits**2)
        parts = zip(self._slices(length), other._slices(length), strict=True)
        return all(np.array_equal(ours._stored(), theirs._stored()) for ours, theirs in parts)

    def _shape(self) -> tuple[Any, ...]:
        return self.num_qubits, self._origin.design, self.size

    def __hash__(self) -> int:
        # Equal batches may come from different sources, so only their items can count.
        return hash((self._shape(), *self[:1], *self[1:][-1:]))

    def _state(self) -> tuple[Any, ...]:
        if self._origin.kind != "stored":
            return tuple(self._origin), self._positions
        # Bytes, as one major version of numpy may not read another's pickles.
        rows = self._stored()
        return tuple(self._origin), (rows.tobytes(), rows.dtype.str, rows.shape)

    @classmethod
    def _restore(cls, *state: Any) -> Batch[Any]:
        origin, contents = Origin(*state[0]), state[1]
        if isinstance(contents, range):
            return Batch(origin, contents)
        if isinstance(contents, tuple):
            data, dtype, shape = contents
            contents = np.frombuffer(data, dtype).reshape(shape)
        return stored_batch(origin, np.array(contents, contents.dtype.newbyteorder("=")))

    def __repr__(self) -> str:
        _, m, design, seed, _ = self._origin
        items = f"elements of {design}" if design else f"Cliffords on {m} qubits"
        return f"<batch of {show(self.size)} {items}{'' if seed is None else f', seed {seed}'}>"


def stored_batch(origin: Origin, rows: NDArray[Any]) -> Batch[Any]:
    return Batch(origin, range(len(rows)), origin.source(rows))


def stream_batch(
    m: int, design: KerdockDesign | None, n: object, seed: object, start: object
) -> Batch[Any]:
    count, first = integer("n", n, 0), integer("start", start, 0)
    if first + count > STREAM_LENGTH:
        raise ValueError(
            f"start + n is too large: a stream has 2^63 - 1 items, got {show(first + count)}"
        )
    return Batch(Origin("stream", m, design, resolve_seed(seed)), range(first, first + count))


def random_cliffords(m: int, n: int, *, seed: Seed = None, start: int = 0) -> Batch[Clifford]:
    """Draws exactly uniform Cliffords from the whole group.

    Parameters
    ----------
    m : int
        The number of qubits.
    n : int
        The number of Cliffords.
    seed : int or numpy.random.Generator, optional
        What fixes the random choices. By default they come from fresh entropy.
    start : int, default 0
        The position in the seed's stream of the first item.

    Returns
    -------
    Batch[Clifford]
        Items `start` to ``start + n - 1`` of the seed's stream, which are made on demand.

    Examples
    --------
    >>> kd.random_cliffords(3, 10, seed=1)[4] == kd.random_cliffords(3, 1, seed=1, start=4)[0]
    True
    """
    return stream_batch(qubit_count(m), None, n, seed, start)


def as_operation(name: str, value: object) -> tuple[_core.Element | _core.Tableau, int]:
    """An element as it is and anything else as a tableau, with the number of qubits."""
    if isinstance(value, Element):
        return value._native, value.design.m
    clifford = as_clifford(name, value)
    return clifford._native, clifford.num_qubits


def batch_of(natives: Sequence[_core.Element | _core.Tableau], m: int) -> Batch[Any]:
    return Batch(Origin("stored", m, None), range(len(natives)), _core.Source.list(natives))


def as_batch(name: str, values: Iterable[Any], empty_size: int = 1) -> Batch[Any]:
    """A batch as it is, or a list of elements and Cliffords as one, for calls into the core."""
    if isinstance(values, Batch):
        return values
    items = listed(name, values, "Cliffords or design elements")
    operations = [as_operation(f"each of {name}", item) for item in items]
    sizes = sorted({size for _, size in operations}) or [empty_size]
    if len(sizes) > 1:
        raise ValueError(f"{name} must all act on the same number of qubits, got {sizes}")
    return batch_of([native for native, _ in operations], sizes[0])
