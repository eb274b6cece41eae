"""Optional packages, imported when first used."""

import importlib
import sys
from typing import Any

_EXTRA_OF_PACKAGE = {"matplotlib": "plot", "distributed": "dask", "qiskit_qasm3_import": "qasm3"}


def require(module: str) -> Any:
    try:
        # Importing what is already there takes as long as making a small tableau.
        loaded = sys.modules.get(module)
        is_ready = loaded and not getattr(loaded.__spec__, "_initializing", False)
        return loaded if is_ready else importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        extra = _EXTRA_OF_PACKAGE.get(package, package)
        raise ImportError(
            f"this needs {package}, which comes with the extra kerdock[{extra}]: "
            f'run pip install ".[{extra}]" in the kerdock checkout, or pip install {package}'
            + ("-core" if package == "cirq" else ""),
            name=package,
        ) from error
