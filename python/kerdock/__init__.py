"""Exact, fast unitary 2-designs from Kerdock codes, with short Clifford circuits.

>>> design = kd.KerdockDesign(16)
>>> batch = design.sample(1_000_000, seed=7)
>>> batch[0].circuit().clifford == batch[0].clifford
True
"""

from kerdock._batch import Batch, random_cliffords
from kerdock._batch_file import load
from kerdock._circuit import Circuit
from kerdock._clifford import Clifford
from kerdock._core import VERSION as _VERSION
from kerdock._design import KerdockDesign
from kerdock._element import Element
from kerdock._field import Field
from kerdock._pauli import Pauli
from kerdock._threads import get_num_threads, set_num_threads

__version__ = _VERSION

__all__ = [
    "Batch",
    "Circuit",
    "Clifford",
    "Element",
    "Field",
    "KerdockDesign",
    "Pauli",
    "get_num_threads",
    "load",
    "random_cliffords",
    "set_num_threads",
]
