"""The saved state of a long run."""

import os
import warnings
from collections.abc import Sequence
from typing import Any

from kerdock._io.envelope import Contents, Format
from kerdock._io.files import PathLike, as_path, reading
from kerdock._io.output import replacing
from kerdock._io.text import read_json
from kerdock._sweeps.task import Progress, Task


def _with_map(run: Contents) -> Contents:
    """Sweeps of version 1 had no map and saved gates. `resume` converts their chunks to items."""
    return run | {"parameters": {"coupling_map": None, "minimize": "gates"} | run["parameters"]}


_FORMAT = Format("kerdock checkpoint", [_with_map], "run")


def _from_version_1(run: dict[str, Any], tasks: Sequence[Task]) -> dict[str, Progress]:
    """That version counted the chunks done, of all tasks in a row."""
    progress, chunks = {}, run["done"]
    for task in tasks:
        if task.name in run["results"]:
            done = min(chunks * task.first_chunk_size, task.size)
            progress[task.name] = Progress(done, run["results"][task.name], synthesis=1)
            chunks -= -(-done // task.first_chunk_size)
    return progress


class Checkpoint:
    """Holds a run's parameters, and how far each of its tasks has come."""

    def __init__(self, path: PathLike | None) -> None:
        self._path = None if path is None else as_path(path, "checkpoint")
        self._run: dict[str, Any] = {}
        file = self._path
        if file is not None and file.exists() and (file.stat().st_size or not file.is_file()):
            with reading(file, "a checkpoint"):
                self._run = _FORMAT.read(read_json(file), dict)

    def saved_parameter(self, name: str) -> Any:
        return self._run.get("parameters", {}).get(name)

    def resume(self, parameters: dict[str, Any], tasks: Sequence[Task]) -> dict[str, Progress]:
        """The progress that today's synthesis can go on from, if the parameters are the saved
        ones."""
        for name, value in parameters.items():
            if self._run and (saved := self.saved_parameter(name)) != value:
                raise ValueError(
                    f"the checkpoint {self._path} is from a run with other parameters: "
                    f"{name} is {saved} there and {value} here"
                )
        if "done" in self._run:
            progress = _from_version_1(self._run, tasks)
        else:
            progress = {
                name: Progress(**saved) for name, saved in self._run.get("tasks", {}).items()
            }
        stale = [
            t.name
            for t in tasks
            if t.name in progress and progress[t.name].synthesis != t.synthesis
        ]
        earlier = [{"task": name, **progress.pop(name)._asdict()} for name in stale]
        if stale:
            warnings.warn(
                f"the checkpoint {self._path} holds counts from another release's synthesis, for "
                f"{', '.join(stale[:5])}{' and more' * (len(stale) > 5)}. These are counted "
                'afresh, and the old counts stay in the file under "earlier"',
                stacklevel=4,
            )
        self._run = {"parameters": parameters, "earlier": self._run.get("earlier", []) + earlier}
        self.save(progress)
        return progress

    def save(self, progress: dict[str, Progress]) -> None:
        if self._path is not None:
            run = {**self._run, "tasks": {name: part._asdict() for name, part in progress.items()}}
            with replacing(self._path, _FORMAT.name) as stream:
                stream.write(_FORMAT.text(run).encode())
                # Days of work should survive a power cut too.
                stream.flush()
                os.fsync(stream.fileno())
