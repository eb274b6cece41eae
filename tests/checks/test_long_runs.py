import contextlib
import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import distributed
import kerdock as kd
import pytest
from kerdock._synthesis.options import REVISIONS
from oracles import SAVED, command, posix_only

SIZES = range(20, 60)
SETTINGS = {"methods": ["layers", "can"], "samples": 2000, "seed": 5}
OPTIONS = "-m 20..59 --method layers,can -n 2000 --seed 5"


@pytest.fixture(scope="module")
def expected():
    return kd.sweep(SIZES, **SETTINGS)


def items_done(checkpoint):
    with contextlib.suppress(FileNotFoundError):
        return sum(
            task["done"] for task in json.loads(checkpoint.read_text())["run"]["tasks"].values()
        )
    return 0


def wait_until(condition):
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def processes():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.mark.slow
@pytest.mark.parametrize("make_executor", [ThreadPoolExecutor, processes])
def test_any_executor_gives_the_same_result(make_executor, expected):
    with make_executor() as executor:
        assert kd.sweep(SIZES, executor=executor, **SETTINGS) == expected
        assert kd.paper_complexity(20, executor=executor) == kd.paper_complexity(20)


@pytest.mark.slow
@posix_only
def test_a_dask_cluster_that_loses_a_worker(cli, tmp_path, expected):
    checkpoint, done_at_kill = tmp_path / "run.json", []
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        victim = next(iter(client.run(os.getpid).values()))

        def kill():
            wait_until(lambda: items_done(checkpoint))
            os.kill(victim, signal.SIGKILL)
            done_at_kill.append(items_done(checkpoint))

        killer = threading.Thread(target=kill)
        killer.start()
        address = cluster.scheduler_address
        outcome = cli(f"sweep {OPTIONS} --scheduler {address} --checkpoint {checkpoint}")
        killer.join()
    assert (outcome.status, outcome.out) == (0, str(expected))
    assert 0 < done_at_kill[0] < items_done(checkpoint)


@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_result(tmp_path, expected):
    checkpoint, stops = tmp_path / "run.json", [0]
    for _ in range(2):
        words = command("sweep", *OPTIONS.split(), "--threads", 1, "--checkpoint", checkpoint)
        with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
            wait_until(lambda: items_done(checkpoint) > stops[-1])
            process.kill()
        stops.append(items_done(checkpoint))
    assert kd.sweep(SIZES, checkpoint=checkpoint, **SETTINGS) == expected
    assert stops[-1] < items_done(checkpoint)


class FailingExecutor(ThreadPoolExecutor):
    """Does a number of chunks, and then is interrupted."""

    def __init__(self, chunks):
        super().__init__(1)
        self.left = chunks

    def submit(self, *arguments):
        if not self.left:
            raise KeyboardInterrupt
        self.left -= 1
        future = super().submit(*arguments)
        future.result()
        return future


def test_finished_chunks_are_not_repeated(tmp_path):
    settings = {"checkpoint": tmp_path / "run.json"}
    with pytest.raises(KeyboardInterrupt):
        kd.paper_complexity(20, executor=FailingExecutor(3), **settings)
    resumed = kd.paper_complexity(20, executor=FailingExecutor(1), **settings)
    assert resumed == kd.paper_complexity(20)


def test_a_run_without_a_seed_resumes_with_its_own(tmp_path):
    first = kd.sweep([9], samples=5, checkpoint=tmp_path / "run.json")
    assert kd.sweep([9], samples=5, checkpoint=tmp_path / "run.json").seed == first.seed


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"samples": 6},
        {"methods": ["can"]},
        {"free_swaps": True},
        {"ms": [8]},
        {"coupling_map": "line"},
    ],
)
def test_a_checkpoint_of_other_parameters_is_refused_and_kept(tmp_path, change):
    settings = {"ms": [9], "samples": 5, "seed": 1, "checkpoint": tmp_path / "run.json"}
    kd.sweep(**settings)
    saved = settings["checkpoint"].read_bytes()
    with pytest.raises(ValueError, match=f"other parameters: {next(iter(change))}"):
        kd.sweep(**settings | change)
    with pytest.raises(ValueError, match="other parameters"):
        kd.paper_complexity(9, checkpoint=settings["checkpoint"])
    assert settings["checkpoint"].read_bytes() == saved


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-40], lambda text: text.replace('"done": 32', '"done": 0')]
)
def test_a_damaged_checkpoint_is_refused_and_kept(tmp_path, damage):
    checkpoint = tmp_path / "run.json"
    kd.paper_complexity(5, checkpoint=checkpoint)
    checkpoint.write_text(damaged := damage(checkpoint.read_text()))
    with pytest.raises(ValueError, match="as a checkpoint"):
        kd.paper_complexity(5, checkpoint=checkpoint)
    assert checkpoint.read_text() == damaged


def test_progress_shows_the_time_left_on_standard_error(capsys):
    kd.sweep([5], samples=10, progress=True)
    out, err = capsys.readouterr()
    assert not out and "100%" in err and "left" in err


def test_old_counts_are_kept_and_never_mixed_with_new_ones(tmp_path):
    checkpoint = Path(shutil.copy(SAVED / "auto-checkpoint-v1.json", tmp_path))
    old, settings = json.loads(checkpoint.read_text())["run"], {"ms": [3, 16], "seed": 1}
    with pytest.warns(UserWarning, match="another release's synthesis, for 3 auto, 16 auto"):
        assert kd.sweep(checkpoint=checkpoint, **settings) == kd.sweep(**settings)
    kd.sweep(checkpoint=checkpoint, **settings)
    earlier = json.loads(checkpoint.read_text())["run"]["earlier"]
    assert {entry["task"]: entry["result"] for entry in earlier} == old["results"]
    assert [entry["done"] for entry in earlier] == [504, 386]


def test_old_chunks_of_the_papers_figures_are_not_repeated(tmp_path):
    checkpoint = Path(shutil.copy(SAVED / "paper-checkpoint-v1.json", tmp_path))
    left = 4 - json.loads(checkpoint.read_text())["run"]["done"]
    resumed = kd.paper_complexity(20, executor=FailingExecutor(left), checkpoint=checkpoint)
    assert left < 4 and resumed == kd.paper_complexity(20)


def test_a_chunk_from_another_synthesis_is_refused(monkeypatch):
    class LaterRelease(ThreadPoolExecutor):
        def submit(self, *arguments):
            monkeypatch.setitem(REVISIONS, "auto", 1000)
            return super().submit(*arguments)

    with pytest.raises(ValueError, match=r"another release.*revision 1000"):
        kd.sweep([5], samples=5, executor=LaterRelease(1))
