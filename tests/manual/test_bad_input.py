import runpy
from pathlib import Path

import kerdock as kd
import pytest
from oracles import linux_only, python

SCRIPT = Path(__file__).with_name("hostile_calls.py")


def test_no_call_panics_aborts_or_hangs(tmp_path):
    code = f"import runpy; runpy.run_path({str(SCRIPT)!r}, run_name='__main__')"
    *surprises, summary = python(code, cwd=tmp_path).splitlines()
    assert surprises == [] and int(summary.split()[0]) > 4000


def test_every_public_function_is_called(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    called = {function.__qualname__ for function, *_ in runpy.run_path(SCRIPT)["valid_calls"]()}
    # These take no argument, or only the library makes them.
    exempt = {"rb", "get_num_threads", "Batch", "Element", "Clifford", "Results"}
    exempt |= {"Basis", "Circuits", "DesignCheck", "Factor", "Gate", "PaperComplexity", "Solutions"}
    exempt |= {"Sweep", "TooLargeError", "Fit", "InterleavedFit", "Sequence"}
    assert {*kd.__all__, *kd.rb.__all__} - exempt <= called


@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "kd.KerdockDesign(16).sample(10**8).to_numpy(bit_packed=True)",
        "kd.KerdockDesign(1024).sample(10**4).circuits()",
        "kd.random_cliffords(4096, 1000).to_numpy()",
        "kd.check_design(kd.KerdockDesign(16))",
        "kd.Clifford.identity(12).to_unitary()",
        "kd.rb.Experiment(kd.KerdockDesign(64), [10**5], method='layers')",
        "kd.KerdockCode(24).state(1, 1)",
    ],
)
def test_what_exceeds_a_memory_cap_is_refused(call):
    code = f"""
import resource, kerdock as kd
cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 2**29
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try: {call}
except MemoryError as error: print(error)
"""
    assert "too large for memory" in python(code)
