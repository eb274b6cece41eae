"""The one private module that pickles name, and the names that those of version 1 used."""

import sys
import types
from typing import Any

from kerdock._algebra.field import _ZeroInverseError
from kerdock._support.value import restore
from kerdock.rb._data.record import Record
from kerdock.rb._fitting.decay import Decay

__all__ = ["answer_to_old_names", "restore"]

# By module below kerdock, the names that were pickled from it.
_OLD_NAMES = {
    "_batch": "Batch _restore_batch_v1 random_cliffords",
    "_batch_file": "load",
    "_checks.frame_potential": "frame_potential",
    "_checks.graph": "PauliGraph",
    "_checks.orbits": "DesignCheck check_design",
    "_circuit": "Circuit Circuits _restore_circuit_v1 _restore_circuits_v1",
    "_clifford": "Clifford Factor _restore_clifford_v1",
    "_codes.bases": "Basis KerdockMUBs _restore_bases_v1",
    "_codes.delsarte_goethals": "DelsarteGoethalsCode KerdockCode",
    "_codes.gray": "gray_map inverse_gray_map lee_weight",
    "_design": "KerdockDesign _restore_design_v1",
    "_element": "Element _restore_element_v1",
    "_field": "Field _ZeroInverseError",
    "_gates": "Gate",
    "_logical.code": "StabilizerCode",
    "_logical.solutions": "Solutions",
    "_memory": "TooLargeError",
    "_pauli": "Pauli",
    "_sweeps.costs": "sweep",
    "_sweeps.paper": "PaperComplexity paper_complexity",
    "_sweeps.result": "Sweep",
    "_threads": "get_num_threads set_num_threads",
    "rb._decay": "Decay",
    "rb._experiment": "Experiment",
    "rb._fit": "Fit InterleavedFit fit",
    "rb._record": "Record",
    "rb._results": "Results",
    "rb._sequence": "Noise Sequence",
    "rb._simulate": "simulate",
}
# Each of these functions took the state that its class still restores.
_OLD_RESTORERS = {
    "_restore_bases_v1": "KerdockMUBs",
    "_restore_batch_v1": "Batch",
    "_restore_circuit_v1": "Circuit",
    "_restore_circuits_v1": "Circuits",
    "_restore_clifford_v1": "Clifford",
    "_restore_design_v1": "KerdockDesign",
    "_restore_element_v1": "Element",
}


def answer_to_old_names(public: dict[str, Any]) -> None:
    """Makes each old name findable, in a stand-in module where the real one is gone."""
    known = {**public, "Decay": Decay, "Record": Record, "_ZeroInverseError": _ZeroInverseError}
    known |= {name: public[owner]._restore for name, owner in _OLD_RESTORERS.items()}
    for suffix, names in _OLD_NAMES.items():
        path = f"kerdock.{suffix}"
        # By now every real module among these has been imported.
        module = sys.modules.setdefault(path, types.ModuleType(path))
        for name in names.split():
            setattr(module, name, known[name])
