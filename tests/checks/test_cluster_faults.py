"""A real Dask scheduler and worker on this machine, each in a process of its own."""

import contextlib
import json
import os
import subprocess
import sys
import time

import distributed
import kerdock as kd
import pytest
from oracles import command, linux_only, posix_only

pytestmark = posix_only

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster(tmp_path):
    """Starts a part of a cluster. `shadow` is the text of a package that hides kerdock from it."""
    with contextlib.ExitStack() as stack:

        def start(part, shadow=None):
            home, file = tmp_path / part, tmp_path / "scheduler.json"
            home.mkdir()
            if shadow is not None:
                (home / "kerdock.py").write_text(shadow)
            words = [
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
                "--scheduler-file",
                file,
            ]
            words += ["--port", "0"] if part == "scheduler" else ["--no-nanny", "--nthreads", "1"]
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", part, *map(str, words)],
                env={**os.environ, "PYTHONPATH": str(home), "RAYON_NUM_THREADS": "64"},
                stderr=subprocess.DEVNULL,
            )
            stack.callback(lambda: (process.kill(), process.wait()))
            for _ in range(1200):
                with contextlib.suppress(FileNotFoundError, ValueError):
                    return process, json.loads(file.read_text())["address"]
                time.sleep(0.05)
            raise TimeoutError

        yield start


def sweep(address, tmp_path, *more, samples=50):
    words = command("sweep", "-m", 20, "-n", samples, "--seed", 1, "--scheduler", address, *more)
    words += ["--checkpoint", str(tmp_path / "run.json")]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def assert_one_line(process, cause):
    _, error = process.communicate(timeout=100)
    assert process.returncode == 2 and error.count("\n") == 1 and cause in error, error


ABSENT = "raise ModuleNotFoundError(\"No module named 'kerdock'\", name='kerdock')"


def test_no_workers(cluster, tmp_path):
    _, address = cluster("scheduler")
    assert_one_line(sweep(address, tmp_path, "--wait", 1), "no workers")


@pytest.mark.parametrize(("shadow", "cause"), [(ABSENT, "no kerdock"), ("", "another release")])
def test_a_worker_without_this_kerdock(cluster, tmp_path, shadow, cause):
    _, address = cluster("scheduler")
    cluster("worker", shadow)
    assert_one_line(sweep(address, tmp_path, "--wait", 90), cause)


@linux_only
def test_the_scheduler_needs_no_kerdock_and_a_worker_takes_one_thread(cluster, tmp_path):
    _, address = cluster("scheduler", ABSENT)
    worker, _ = cluster("worker")
    with distributed.Client(address) as client:
        result = kd.sweep([20], samples=50, seed=1, executor=client.get_executor())
    assert result == kd.sweep([20], samples=50, seed=1)
    assert len(os.listdir(f"/proc/{worker.pid}/task")) < 64 + (os.cpu_count() or 0) // 2


def test_a_scheduler_that_dies_leaves_the_checkpoint(cluster, tmp_path):
    scheduler, address = cluster("scheduler")
    cluster("worker")
    process, checkpoint = (
        sweep(address, tmp_path, "--wait", 90, samples=10**5),
        tmp_path / "run.json",
    )
    while not (checkpoint.exists() and json.loads(checkpoint.read_text())["run"]["tasks"]):
        assert process.poll() is None
        time.sleep(0.05)
    scheduler.kill()
    assert_one_line(process, "scheduler is lost")
    assert json.loads(checkpoint.read_text())["run"]["tasks"]["20 auto"]["done"] > 0


def test_a_sweep_can_be_restarted_at_once(cluster):
    (_, address), _ = cluster("scheduler"), cluster("worker")
    settings = {"ms": [12, 14], "samples": 1000, "seed": 1}

    def stop(*_):
        raise KeyboardInterrupt

    with distributed.Client(address) as client:
        for _ in range(5):
            with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
                patch.setattr("kerdock._sweeps.remote.Remote.result", stop)
                kd.sweep(executor=client.get_executor(), **settings)
            assert kd.sweep(executor=client, **settings) == kd.sweep(**settings)
