"""The saved state of a long run."""

import hashlib
import json
import os
from typing import Any

from kerdock._io.files import PathLike, as_path, json_document, parse_document, reading, replacing
from kerdock._io.text import read_text

_FORMAT = "kerdock checkpoint"
_VERSION = 1


def _checksum(run: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(run, sort_keys=True).encode()).hexdigest()


class Checkpoint:
    """Holds a run's parameters, how many chunks are done, and their merged results."""

    def __init__(self, path: PathLike | None) -> None:
        self._path = None if path is None else as_path(path, "checkpoint")
        self._run: dict[str, Any] = {}
        if (
            self._path is not None
            and self._path.exists()
            and (self._path.stat().st_size or not self._path.is_file())
        ):
            with reading(self._path, "a checkpoint"):
                document = parse_document(read_text(self._path), _FORMAT, _VERSION)
                if document["sha256"] != _checksum(document["run"]):
                    raise ValueError("it is damaged: its checksum is wrong")
                self._run = document["run"]

    def saved_parameter(self, name: str) -> Any:
        return self._run.get("parameters", {}).get(name)

    def resume(self, parameters: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        """The number of chunks done and their results, if the parameters are the saved ones."""
        if not self._run:
            self._run = {"parameters": parameters}
            self.save(0, {})
        for name, value in parameters.items():
            if (saved := self.saved_parameter(name)) != value:
                raise ValueError(
                    f"the checkpoint {self._path} is from a run with other parameters: "
                    f"{name} is {saved} there and {value} here"
                )
        return self._run["done"], self._run["results"]

    def save(self, done: int, results: dict[str, Any]) -> None:
        self._run.update(done=done, results=results)
        if self._path is not None:
            text = json_document(_FORMAT, _VERSION, run=self._run, sha256=_checksum(self._run))
            with replacing(self._path) as stream:
                stream.write(text.encode())
                # Days of work should survive a power cut too.
                stream.flush()
                os.fsync(stream.fileno())
