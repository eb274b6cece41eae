"""The checksummed JSON in which manifests, checkpoints and tomographies are saved."""

import hashlib
import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from kerdock._io.files import checked_document, json_document

Contents = dict[str, Any]
T = TypeVar("T")


def checksum(contents: Contents) -> str:
    return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()


class Format(NamedTuple):
    name: str
    # Each takes the contents of one version to the next, from version 1 on.
    migrations: Sequence[Callable[[Contents], Contents]] = ()
    # The key under which the contents stand, if they are not beside the format and version.
    key: str = ""
    # Tells a document from before the format had a checksum.
    is_unsummed: Callable[[Contents], bool] = lambda document: False

    def text(self, contents: Contents) -> str:
        fields = {self.key: contents} if self.key else contents
        return json_document(
            self.name, len(self.migrations) + 1, **fields, sha256=checksum(contents)
        )

    def read(self, parsed: object, build: Callable[[Contents], T]) -> T:
        """Gives `build` the contents in today's version. It runs before the checksum is compared,
        as it can say more of what is wrong."""
        document = checked_document(parsed, self.name, len(self.migrations) + 1)
        rest = {k: v for k, v in document.items() if k not in ("format", "version", "sha256")}
        contents = saved = document[self.key] if self.key else rest
        for migrate in self.migrations[document["version"] - 1 :]:
            contents = migrate(contents)
        built = build(contents)
        if not self.is_unsummed(document) and document["sha256"] != checksum(saved):
            raise ValueError("it is damaged or has been changed: its checksum is wrong")
        return built
