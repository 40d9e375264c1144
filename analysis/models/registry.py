"""The models by name."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence

from analysis.compounds.compound import Compound
from analysis.compounds.lookup import find_compounds
from analysis.errors import AnalysisError
from analysis.models.base import ActivityModel
from analysis.models.ideal import Ideal
from analysis.models.margules import Margules, Symmetric
from analysis.models.nrtl import Nrtl
from analysis.models.redlich_kister import RedlichKister
from analysis.models.unifac import Unifac
from analysis.models.uniquac import Uniquac, UniquacKikic
from analysis.models.van_laar import VanLaar, VanLaarWithTemperature
from analysis.models.wilson import Wilson

_CLASSES: tuple[type[ActivityModel], ...] = (
    Ideal,
    Symmetric,
    Margules,
    VanLaar,
    VanLaarWithTemperature,
    RedlichKister,
    Wilson,
    Nrtl,
    Uniquac,
    UniquacKikic,
    Unifac,
)
MODELS = tuple(model.name for model in _CLASSES)


def model_class(name: str) -> type[ActivityModel]:
    wanted = re.sub(r"[\s_]+", "-", name.strip().casefold())
    if wanted not in MODELS:
        close = difflib.get_close_matches(wanted, MODELS, 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise AnalysisError(f"Unknown model {name!r}.{hint} The models are: {', '.join(MODELS)}.")
    return _CLASSES[MODELS.index(wanted)]


def make_model(
    name: str,
    compounds: Sequence[Compound | str],
    parameters: Mapping[str, float] | None = None,
    *,
    log10: bool = False,
) -> ActivityModel:
    """A model with known constants. `log10` says that they belong to an equation in log10 γ.

    >>> model = make_model("margules", ["1-propanol", "water"], {"A12": 2.5, "A21": 1.3})
    >>> model.ln_gamma([0.0, 1.0], 368.15).tolist()
    [2.5, 0.0]
    """
    values = {key: float(value) for key, value in (parameters or {}).items()}
    kind = model_class(name)
    model = kind(find_compounds(compounds), kind.from_base_10(values) if log10 else values)
    model.check()
    return model
