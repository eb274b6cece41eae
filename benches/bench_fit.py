"""How often the fit's error bar holds the truth, and how often good data draws a warning."""

import decays
import numpy as np
import pytest
from targets import Row

CASES = {
    "shallow, B off by 0.03": lambda rng: decays.lab_data(rng, 1, 0.9, 0.03),
    "medium, B off by 0.03": lambda rng: decays.lab_data(rng, 1, 0.4, 0.03),
    "deep, B off by 0.03": lambda rng: decays.lab_data(rng, 1, 0.01, 0.03),
    "coherent error, 5 sequences": lambda rng: decays.coherent_data(rng, 1, 5),
    "4 summed rows": lambda rng: decays.summed_data(rng, growth=1, count=4),
    "5 summed rows": lambda rng: decays.summed_data(rng, growth=1, count=5),
}


@pytest.mark.parametrize("name", CASES)
def bench_coverage(benchmark, table, name):
    scores, fits = benchmark.pedantic(lambda: decays.trial(CASES[name], 300))
    assert len(scores) == 300
    covered, warned = np.mean(abs(scores) < 2), np.mean([bool(fit.warnings) for fit in fits])
    table.add(Row(f"fit, {name}: within two errors", f"{covered:.1%}"), "≥ 92%", covered >= 0.92)
    table.add(Row(f"fit, {name}: warned", f"{warned:.1%}"), "< 1%", warned < 0.01)
