"""Randomized benchmarking, physical and logical: from sequences to an error rate.

>>> experiment = kd.rb.Experiment(kd.KerdockDesign(3), [1, 10, 20, 40, 80], seed=1)
>>> results = kd.rb.simulate(experiment, kd.rb.Noise(per_element=0.005), seed=1)
>>> round(kd.rb.fit(results).epc, 3)
0.013
"""

from kerdock._support.value import publish as _publish
from kerdock.rb._data.results import Results
from kerdock.rb._experiment import Experiment
from kerdock.rb._fitting.fit import Fit, InterleavedFit, fit
from kerdock.rb._fitting.fits import Fits, fit_each
from kerdock.rb._parts.noise import Noise
from kerdock.rb._parts.pairs import disjoint_pairs
from kerdock.rb._sequence import Sequence
from kerdock.rb._simulate import simulate
from kerdock.rb._simultaneous import Simultaneous

__all__ = [
    "Experiment",
    "Fit",
    "Fits",
    "InterleavedFit",
    "Noise",
    "Results",
    "Sequence",
    "Simultaneous",
    "disjoint_pairs",
    "fit",
    "fit_each",
    "simulate",
]

_publish(globals())
