import runpy
from pathlib import Path

import kerdock as kd
import pytest
from kerdock._support.memory import cgroup_room
from oracles import linux_only, python

SCRIPT = Path(__file__).with_name("hostile_calls.py")


@pytest.mark.slow
def test_no_call_panics_aborts_or_hangs(tmp_path):
    code = f"import runpy; runpy.run_path({str(SCRIPT)!r}, run_name='__main__')"
    *surprises, summary = python(code, cwd=tmp_path).splitlines()
    assert surprises == [] and int(summary.split()[0]) > 4000


def test_every_public_function_is_called(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    called = {function.__qualname__ for function, *_ in runpy.run_path(SCRIPT)["valid_calls"]()}
    # These take no argument, or only the library makes them.
    exempt = {"rb", "get_num_threads", "Batch", "Element", "Clifford", "Results", "Fits"}
    exempt |= {
        "Basis",
        "Circuits",
        "DesignCheck",
        "Factor",
        "Gate",
        "PaperComplexity",
        "Parameters",
        "Solutions",
    }
    exempt |= {"Sweep", "TooLargeError", "Fit", "InterleavedFit", "Sequence", "StateEstimate"}
    assert {*kd.__all__, *kd.rb.__all__} - exempt <= called


@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "kd.KerdockDesign(16).sample(10**8).to_numpy(bit_packed=True)",
        "kd.KerdockDesign(1024).sample(10**4).circuits()",
        "kd.random_cliffords(4096, 1000).to_numpy()",
        "kd.check_design(kd.KerdockDesign(16))",
        "kd.random_cliffords(12, 3).to_unitary()",
        "kd.Clifford.identity(26).to_state_vector()",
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


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "c.circuit()",
        "c.circuit('can')",
        "g.circuit('paper')",
        "g.circuit('layers')",
        "c.inverse()",
        "c.decompose()",
    ],
)
def test_with_little_memory_left_a_call_works_or_raises(call):
    code = f"""
import resource, time, kerdock as kd
g = kd.KerdockDesign(2048, frobenius=True).sample(1, seed=1)[0]
c, outcomes = g.clifford, []
# A thread that is starting holds address space for a moment, which would count as used.
kd.get_num_threads(), time.sleep(0.5)
for megabytes in 3, 12, 40, 110, 280, 400:
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), -1))
    try: outcomes.append(bool({call}))
    except MemoryError: outcomes.append(False)
print(outcomes[0], outcomes[-1])
"""
    assert python(code) == "False True\n"


@pytest.mark.parametrize(
    "files",
    [
        {
            "proc/self/cgroup": "0::/slurm/job_1/step_0\n",
            "sys/fs/cgroup/slurm/job_1/step_0/memory.max": "max\n",
            "sys/fs/cgroup/slurm/job_1/memory.max": "1000\n",
            "sys/fs/cgroup/slurm/job_1/memory.current": "900\n",
            "sys/fs/cgroup/slurm/job_1/memory.stat": "anon 700\ninactive_file 200\n",
        },
        {
            "proc/self/cgroup": "5:cpu:/other\n4:memory:/job\n0::/\n",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
            "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "1000\n",
            "sys/fs/cgroup/memory/job/memory.usage_in_bytes": "750\n",
            "sys/fs/cgroup/memory/job/memory.stat": "inactive_file 1\ntotal_inactive_file 50\n",
        },
    ],
    ids=["version 2", "version 1"],
)
def test_the_guard_sees_nested_control_groups_and_what_they_use(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert min(cgroup_room(tmp_path)) == 300


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize("options", ["minimize='depth'", "coupling_map='line'", "free_swaps=True"])
@pytest.mark.parametrize("megabytes", [25, 100])
def test_a_wide_beam_under_a_cap_works_or_raises(options, megabytes):
    code = f"""
import resource, kerdock as kd
clifford = kd.random_cliffords(8, 1, seed=1)[0]
kd.set_num_threads(1)
clifford.circuit("search", beam=64)
cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + {megabytes} * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try: print(clifford.circuit("search", beam=16384, {options}).clifford == clifford)
except MemoryError as error: print("too large for memory" in str(error))
"""
    assert python(code) == "True\n"
