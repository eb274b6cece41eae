"""Progress bars on standard error."""

import contextlib
from collections.abc import Callable, Iterator

from kerdock._support.arguments import flag

Reporter = Callable[[int], None]


@contextlib.contextmanager
def progress_bar(show: bool, total: int, label: str, done: int = 0) -> Iterator[Reporter | None]:
    """A function to call with the number of units done, or None if there is no bar."""
    if not flag("progress", show):
        yield None
        return
    from tqdm.auto import tqdm

    # The units are often estimates of work, so only the share done and the times are shown.
    layout = "{l_bar}{bar}| {elapsed} gone, {remaining} left"
    with tqdm(total=total, initial=done, desc=label, bar_format=layout, smoothing=0.05) as bar:
        yield lambda count: bar.update(min(count, total) - bar.n)
