"""Sphinx's settings. The pages are plain Markdown, and the reference comes from the docstrings."""

from typing import Any

import kerdock

project = "kerdock"
version = release = kerdock.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
html_theme = "furo"
html_title = "kerdock"
html_show_copyright = False
default_role = "code"
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_default_options = {"members": True, "special-members": "__call__"}
numpydoc_show_class_members = False
myst_enable_extensions = ["colon_fence"]

# Only the library makes these, so their constructors are no part of the reference.
_MADE_BY_CALLS = {"Batch", "Circuits", "Clifford", "DesignCheck", "Element", "Solutions", "Sweep"}
_MADE_BY_CALLS |= {"Fit", "InterleavedFit", "Results", "Sequence"}


def _hide_constructor(app: Any, what: str, name: str, *rest: Any) -> tuple[str, None] | None:
    return ("", None) if what == "class" and name.rpartition(".")[2] in _MADE_BY_CALLS else None


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", _hide_constructor, priority=100)
