"""The slowest circuits, and what circuits take to store and to print."""

import subprocess
import sys

import kerdock as kd
import measure
import pytest
from targets import Row, figure


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def bench_stored_gates(benchmark, table):
    setup = "import kerdock as kd; batch = kd.KerdockDesign(256).sample(2000, seed=1)"
    grown = benchmark.pedantic(lambda: measure.fresh_peak_memory(setup, "batch.circuits('layers')"))
    size = grown / sum(map(len, kd.KerdockDesign(256).sample(2000, seed=1).circuits("layers")))
    assert size >= 4
    table.at_most("bytes a stored gate", round(size, 2), 8, None)


@pytest.mark.parametrize("kind", ["element", "Frobenius element", "Clifford"])
def bench_slowest_auto_circuit(ours, table, kind):
    def operation(m):
        if kind == "Clifford":
            return kd.random_cliffords(m, 1, seed=1)[0]
        return kd.KerdockDesign(m, frobenius=kind != "element").sample(1, seed=1)[0]

    sizes = [32, 48, 64, 96, 128, 256, 512, 1024]
    _, m = max(
        zip(measure.in_turn(*((operation(m).circuit, 1) for m in sizes)), sizes, strict=True)
    )
    slowest = operation(m)
    measured, circuit = ours(slowest.circuit, parallel=False)
    assert circuit.clifford == getattr(slowest, "clifford", slowest)
    table.timed(f'slowest "auto" to m = 1024: {kind}, m = {m}', measured, 16)


_COMMAND = """
import re, sys
from kerdock.cli import main
main(sys.argv[1:])
if sys.platform == "linux":
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)
"""


@pytest.mark.parametrize("form", ["stim", "qasm2", "jsonl"])
@pytest.mark.parametrize(
    ("m", "n"),
    [(4, 3_000_000), (8, 1_500_000), (16, 400_000), (33, 120_000), (65, 40_000), (256, 4000)],
)
def bench_text_export(ours, table, monkeypatch, tmp_path, m, n, form):
    # An installed package starts from compiled files, whatever this shell says.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path))

    def export():
        words = f"sample -m {m} -n {n} --seed 1 --method layers --format {form}".split()
        words += ["--threads", str(kd.get_num_threads())]
        command, size = [sys.executable, "-c", _COMMAND, *words], 0
        with subprocess.Popen(command, stdout=-1, stderr=-1, bufsize=0) as process:
            buffer = bytearray(1 << 20)
            while count := process.stdout.readinto(buffer):
                size += count
            return size, int(process.stderr.read() or 0) * 1024

    measured, (size, memory) = ours(export, parallel=False)
    assert size > 10**8
    rate = size / measured.seconds / 1e6
    row = Row(f'`kerdock sample`, "layers", m = {m}, {form}, into a pipe', f"{figure(rate)} MB/s")
    row = row._replace(peak_memory=f"{memory / 1e6:.0f} MB")
    if m < 12:
        table.add(row)
        return
    each = rate * measure.yardstick()
    row = row._replace(ratio=f"{figure(each)} MB a yardstick")
    table.add(row, "≥ 2.5, ≤ 200 MB", each >= 2.5 and memory <= 200e6)
