"""Pauli strings with a phase."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from kerdock._interop.paulis import read_pauli
from kerdock._interop.stim.writer import write_pauli
from kerdock._support.arguments import show
from kerdock._support.value import Value

if TYPE_CHECKING:
    import stim

_LETTERS = str.maketrans("0123", "_XZY")
_PHASES = ("+", "+i", "-", "-i")


class Pauli(Value):
    """A Pauli string with its phase, spelled as in Stim: qubit 0 is leftmost.

    Parameters
    ----------
    text : str or Pauli
        An optional sign (+, -, i or -i) and then one of I, _, X, Y and Z for each qubit. It may
        also be a Pauli of Stim or Qiskit.

    Raises
    ------
    ValueError
        If the text is not of that form.

    Examples
    --------
    >>> kd.Pauli("-XZ_Y") * kd.Pauli("ZZII")
    kerdock.Pauli('+iY__Y')
    >>> kd.Pauli("XX").commutes("ZZ"), kd.Pauli("XIZ").weight
    (True, 2)
    """

    __slots__ = ("_length", "_phase", "_x", "_z")
    _length: int
    # The phase is i to this power, with x = z = 1 standing for the Hermitian Y.
    _phase: int
    _x: int
    _z: int

    def __init__(self, text: str | Pauli | stim.PauliString) -> None:
        bits = text._key() if isinstance(text, Pauli) else read_pauli(text)
        self._length, self._x, self._z, self._phase = bits

    @classmethod
    def _from_bits(cls, length: int, x: int, z: int, phase: int = 0) -> Pauli:
        pauli = object.__new__(cls)
        pauli._length, pauli._x, pauli._z, pauli._phase = length, x, z, phase % 4
        return pauli

    @property
    def num_qubits(self) -> int:
        """The number of qubits, including those on which it is the identity."""
        return self._length

    @property
    def sign(self) -> complex:
        """1, 1j, -1 or -1j."""
        return (1, 1j, -1, -1j)[self._phase]

    @property
    def weight(self) -> int:
        """The number of qubits on which it is not the identity."""
        return (self._x | self._z).bit_count()

    def commutes(self, q: PauliLike) -> bool:
        """Whether it commutes with another Pauli.

        Parameters
        ----------
        q : Pauli or str
            A Pauli on as many qubits.

        Returns
        -------
        bool
            True if they commute, and False if they anticommute.

        Raises
        ------
        ValueError
            If they differ in length.
        """
        other = as_pauli(q, self._length)
        return (self._x & other._z ^ self._z & other._x).bit_count() % 2 == 0

    def to_stim(self) -> stim.PauliString:
        """The same Pauli as Stim's.

        Returns
        -------
        stim.PauliString
            With the same sign and length.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return write_pauli(str(self))

    def __mul__(self, other: Pauli) -> Pauli:
        if not isinstance(other, Pauli):
            return NotImplemented
        as_pauli(other, self._length)
        x, z = self._x ^ other._x, self._z ^ other._z
        # Y = iXZ, and moving each Z past an X negates.
        ys = (self._x & self._z).bit_count() + (other._x & other._z).bit_count()
        turns = ys - (x & z).bit_count() + 2 * (self._z & other._x).bit_count()
        return Pauli._from_bits(self._length, x, z, self._phase + other._phase + turns)

    def __neg__(self) -> Pauli:
        return Pauli._from_bits(self._length, self._x, self._z, self._phase + 2)

    def __len__(self) -> int:
        return self._length

    def _key(self) -> tuple[int, int, int, int]:
        return self._length, self._x, self._z, self._phase

    def _state(self) -> tuple[Any, ...]:
        return (str(self),)

    def __str__(self) -> str:
        # Read as hexadecimal, binary digits have room to add without carrying.
        digits = int(f"{self._x:b}", 16) + 2 * int(f"{self._z:b}", 16)
        return _PHASES[self._phase] + f"{digits:0{self._length}x}"[::-1].translate(_LETTERS)

    def __repr__(self) -> str:
        return f"kerdock.Pauli('{self}')"


PauliLike = Pauli | str


def as_pauli(value: Any, num_qubits: int, is_signed: bool = True) -> Pauli:
    pauli = (
        value
        if isinstance(value, Pauli)
        else Pauli._from_bits(*read_pauli(value, num_qubits, is_signed))
    )
    if pauli._length != num_qubits:
        raise ValueError(
            f"expected a Pauli on {num_qubits} qubits, got {show(str(pauli))} on {pauli._length}"
        )
    return pauli
