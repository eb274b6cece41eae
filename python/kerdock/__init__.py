"""Exact, fast unitary 2-designs from Kerdock codes, with short Clifford circuits.

>>> design = kd.KerdockDesign(16)
>>> batch = design.sample(1_000_000, seed=7)
>>> batch[0].circuit().clifford == batch[0].clifford
True
"""

from kerdock import _pickles, rb
from kerdock._algebra.field import Field
from kerdock._algebra.pauli import Pauli
from kerdock._checks.frame_potential import frame_potential
from kerdock._checks.graph import PauliGraph
from kerdock._checks.orbits import DesignCheck, check_design
from kerdock._checks.twirl import twirl
from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._circuits.clifford import Clifford, Factor
from kerdock._circuits.shorten import shorten
from kerdock._codes.bases import Basis, KerdockMUBs
from kerdock._codes.delsarte_goethals import DelsarteGoethalsCode, KerdockCode
from kerdock._codes.gray import gray_map, inverse_gray_map, lee_weight
from kerdock._codes.real_bases import RealKerdockMUBs
from kerdock._core import VERSION as _VERSION
from kerdock._designs.batch import Batch, random_cliffords
from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._designs.element import Element
from kerdock._designs.loading import load
from kerdock._designs.parameters import Parameters
from kerdock._interop.gates import Gate
from kerdock._logical.code import StabilizerCode
from kerdock._logical.solutions import Solutions
from kerdock._logical.states import diagonalize, prepare
from kerdock._programs.shorten import shorten_program
from kerdock._support.memory import TooLargeError
from kerdock._support.threads import get_num_threads, set_num_threads
from kerdock._support.value import publish as _publish
from kerdock._sweeps.costs import sweep
from kerdock._sweeps.paper import PaperComplexity, paper_complexity
from kerdock._sweeps.result import Sweep
from kerdock._tomography.estimate import StateEstimate
from kerdock._tomography.tomography import Tomography

__version__ = _VERSION

__all__ = [
    "Basis",
    "Batch",
    "Circuit",
    "Circuits",
    "Clifford",
    "CliffordGroup",
    "DelsarteGoethalsCode",
    "DesignCheck",
    "Element",
    "Factor",
    "Field",
    "Gate",
    "KerdockCode",
    "KerdockDesign",
    "KerdockMUBs",
    "PaperComplexity",
    "Parameters",
    "Pauli",
    "PauliGraph",
    "RealKerdockMUBs",
    "Solutions",
    "StabilizerCode",
    "StateEstimate",
    "Sweep",
    "Tomography",
    "TooLargeError",
    "check_design",
    "diagonalize",
    "frame_potential",
    "get_num_threads",
    "gray_map",
    "inverse_gray_map",
    "lee_weight",
    "load",
    "paper_complexity",
    "prepare",
    "random_cliffords",
    "rb",
    "set_num_threads",
    "shorten",
    "shorten_program",
    "sweep",
    "twirl",
]

_publish(globals())
_pickles.answer_to_old_names({**vars(rb), **globals()})
