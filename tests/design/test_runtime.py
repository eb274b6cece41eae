import os
import sys

import pytest
from kerdock import _core
from oracles import linux_only, posix_only, python


def test_import_loads_nothing_heavy():
    code = (
        "import sys, numpy; old = set(sys.modules); import kerdock; print(*set(sys.modules) - old)"
    )
    packages = {name.partition(".")[0] for name in python(code).split()}
    assert packages - set(sys.stdlib_module_names) <= {"kerdock", "numpy"}


def test_a_missing_extra_is_named():
    code = """
import sys, kerdock
sys.modules["stim"] = None
try: kerdock.Pauli("X").to_stim()
except ImportError as error: print(error)
"""
    assert "kerdock[stim]" in python(code)


def test_both_builds_give_the_same_circuits():
    code = """
import hashlib, kerdock as kd
text = [str(c) for m in (5, 12, 24, 70) for free in (0, 1)
        for c in kd.random_cliffords(m, 3, seed=1).circuits(free_swaps=free)]
print(kd._core.is_accelerated(), hashlib.sha256(repr(text).encode()).hexdigest())
"""
    best, portable = (python(code, env={**os.environ, "KERDOCK_PORTABLE": v}).split() for v in "01")
    assert portable[0] == "False" and portable[1] == best[1]
    assert not (os.environ.get("KERDOCK_PORTABLE") == "1" and _core.is_accelerated())


@linux_only
def test_works_in_a_forked_child():
    code = """
import multiprocessing, kerdock as kd
def total(seed): return int(kd.KerdockDesign(16).sample(200_000, seed=seed).to_numpy(True)[0].sum())
expected = [total(1), total(2)]
with multiprocessing.get_context("fork").Pool(2) as pool: print(pool.map(total, [1, 2]) == expected)
"""
    assert python(code) == "True\n"


@posix_only
@pytest.mark.parametrize(
    "hours_of_work",
    [
        "kd.KerdockDesign(40).sample(200_000).circuits()",
        "kd.random_cliffords(128, 1)[0].circuit('search', beam=256)",
    ],
)
def test_releases_the_gil_and_answers_ctrl_c(hours_of_work):
    # The timer's thread can send the signal only if the call has released the GIL.
    code = f"""
import os, signal, threading, kerdock as kd
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try: {hours_of_work}
except KeyboardInterrupt: print(len(kd.KerdockDesign(8).sample(100).circuits()))
"""
    assert python(code) == "100\n"


@linux_only
@pytest.mark.parametrize(
    "call", ["kd.KerdockDesign(3).sample(1)[0].circuit()", "element.circuit('layers')"]
)
def test_a_fork_while_another_thread_fills_a_table(call):
    code = f"""
import os, signal, threading, time, kerdock as kd
element = kd.KerdockDesign(256).sample(1, seed=1)[0]
lists = kd.KerdockDesign(3).sample(10**4).circuits, lambda: element.circuit("layers")
threads = [threading.Thread(target=fill) for fill in lists]
for thread in threads: thread.start()
children = []
for _ in range(20):
    time.sleep(0.0005)
    if (child := os.fork()) == 0:
        signal.alarm(60)
        {call}
        os._exit(0)
    children.append(child)
print({{os.waitpid(child, 0)[1] for child in children}})
"""
    assert python(code) == "{0}\n"


@posix_only
def test_a_call_does_not_wait_for_another_threads_batch():
    # The batch would take hours, so any wait behind it is a time-out.
    code = """
import os, signal, threading, time, kerdock as kd
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=kd.KerdockDesign(60).sample(10**5).circuits, daemon=True).start()
time.sleep(0.5)
print(kd.random_cliffords(32, 1)[0].circuit().num_qubits)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try: kd.KerdockDesign(60).sample(10**5).circuits()
except KeyboardInterrupt: print("stopped", flush=True)
os._exit(0)
"""
    assert python(code) == "32\nstopped\n"
