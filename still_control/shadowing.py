"""Our packages have common names, and a user's own `analysis.py` can take one's place."""

import importlib.util
import sys
from pathlib import Path


def _check() -> None:
    home = Path(__file__).resolve().parent.parent
    for name in ("analysis", "drivers", "simulators", "ui"):
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = spec.origin if (spec := importlib.util.find_spec(name)) else None
        if origin and Path(origin).resolve() != home / name / "__init__.py":
            raise ImportError(
                f"{origin} hides still-control's own package {name!r}. "
                "Rename it, or run your script from another folder."
            )


_check()
