"""Optional packages, imported when first used."""

import importlib
from typing import Any

_EXTRA_OF_PACKAGE = {"matplotlib": "plot", "distributed": "dask", "qiskit_qasm3_import": "qasm3"}


def require(module: str) -> Any:
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        extra = _EXTRA_OF_PACKAGE.get(package, package)
        raise ImportError(
            f"this needs {package}, which comes with the extra kerdock[{extra}]: "
            f'run pip install ".[{extra}]" in the kerdock checkout, or pip install {package}'
            + ("-core" if package == "cirq" else ""),
            name=package,
        ) from error
