"""Exact, fast unitary 2-designs from Kerdock codes, with short Clifford circuits.

>>> design = kd.KerdockDesign(16)
>>> batch = design.sample(1_000_000, seed=7)
>>> batch[0].circuit().clifford == batch[0].clifford
True
"""

from kerdock import rb
from kerdock._batch import Batch, random_cliffords
from kerdock._batch_file import load
from kerdock._checks.frame_potential import frame_potential
from kerdock._checks.graph import PauliGraph
from kerdock._checks.orbits import check_design
from kerdock._circuit import Circuit
from kerdock._clifford import Clifford
from kerdock._codes.bases import KerdockMUBs
from kerdock._codes.delsarte_goethals import DelsarteGoethalsCode, KerdockCode
from kerdock._codes.gray import gray_map, inverse_gray_map, lee_weight
from kerdock._core import VERSION as _VERSION
from kerdock._design import KerdockDesign
from kerdock._element import Element
from kerdock._field import Field
from kerdock._logical.code import StabilizerCode
from kerdock._pauli import Pauli
from kerdock._sweeps.costs import sweep
from kerdock._sweeps.paper import paper_complexity
from kerdock._threads import get_num_threads, set_num_threads

__version__ = _VERSION

__all__ = [
    "Batch",
    "Circuit",
    "Clifford",
    "DelsarteGoethalsCode",
    "Element",
    "Field",
    "KerdockCode",
    "KerdockDesign",
    "KerdockMUBs",
    "Pauli",
    "PauliGraph",
    "StabilizerCode",
    "check_design",
    "frame_potential",
    "get_num_threads",
    "gray_map",
    "inverse_gray_map",
    "lee_weight",
    "load",
    "paper_complexity",
    "random_cliffords",
    "rb",
    "set_num_threads",
    "sweep",
]
