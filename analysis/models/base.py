"""What every activity model shares: its constants, their names and their temperature dependence."""

from __future__ import annotations

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.compounds.compound import Compound
from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.numerics import positive

# One float or array for each component. Loops over two or three of these beat a short array axis,
# and the same code serves one composition, a thousand, or a thousand trial constants.
Columns = Sequence[Any]


@dataclass(frozen=True)
class Constant:
    """One constant of a model. It is given by `name`, or as a + b/T under the names `a` and `b`."""

    name: str
    a: str
    b: str
    bounds: tuple[float, float] = (-15.0, 15.0)  # of a + b/T: all that is physical
    usual: tuple[float, float] = (-3.0, 4.0)  # where a search looks first
    logarithmic: bool = False  # the constant is exp(a + b/T)
    default: float | None = None  # for one that may be left out
    fitted: bool = True  # whether a fit adjusts it without being asked


def energy_term(name: str, default: float | None = None) -> Constant:
    """A coefficient of gE/RT itself."""
    return Constant(name, f"{name}_a", f"{name}_b", default=default)


def pairs(size: int) -> list[tuple[int, int]]:
    return list(combinations(range(size), 2))


def ordered_pairs(size: int) -> list[tuple[int, int]]:
    return sorted(permutations(range(size), 2), key=sorted)


def suffix(i: int, j: int) -> str:
    return f"{i + 1}{j + 1}"


def columns(fractions: ArrayLike, size: int) -> list[Any]:
    """Split checked mole fractions of shape (..., size) by component."""
    array = np.asarray(fractions, dtype=float)
    if array.shape[-1:] != (size,):
        raise AnalysisError(
            f"A composition needs {size} mole fractions, one for each component; "
            f"got an array of shape {array.shape}."
        )
    if array.ndim == 1:
        split = array.tolist()
        total = sum(split)
        valid = min(split) >= -1e-9 and abs(total - 1) <= 2e-3
    else:
        split = [array[..., i] for i in range(size)]
        total = sum(split)
        valid = bool((array >= -1e-9).all() and (np.abs(total - 1) <= 2e-3).all())
    if not valid:
        raise AnalysisError("Mole fractions must lie between 0 and 1, and add up to 1.")
    return [abs(part) / total for part in split]


def stack(parts: Columns) -> Array:
    if isinstance(parts[0], float):
        return np.array(parts)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


class ActivityModel(ABC):
    """Made by `make_model`. A model lists its constants and writes one function, `evaluate`."""

    name: ClassVar[str]
    title: ClassVar[str]
    formula: ClassVar[str]
    sizes: ClassVar[tuple[int, ...]] = (2, 3)
    # Its constants are energies over RT, so on an isobar a fit takes them as b/T.
    energetic: ClassVar[bool] = False

    def __init__(self, compounds: Sequence[Compound], parameters: Mapping[str, float]) -> None:
        self.compounds = tuple(compounds)
        self.size = len(self.compounds)
        if self.size not in self.sizes:
            allowed = " or ".join(map(str, self.sizes))
            raise AnalysisError(f"{self.title} takes {allowed} components, not {self.size}.")
        self.parameters: dict[str, Any] = dict(parameters)
        self.constants = {constant.name: constant for constant in self.list_constants()}

    @abstractmethod
    def list_constants(self) -> list[Constant]: ...

    @abstractmethod
    def evaluate(self, x: Columns, temperature: Any) -> list[Any]:
        """ln γ by component, with no checks."""

    def ln_gamma(self, x: ArrayLike, temperature: ArrayLike) -> Array:
        """Natural logarithms of the activity coefficients, for x of shape (..., c) and T in K."""
        t = positive(temperature, "temperature")
        return stack([part + 0.0 * t for part in self.evaluate(columns(x, self.size), t)])

    def excess_gibbs(self, x: ArrayLike, temperature: ArrayLike) -> Array:
        """gE/RT."""
        return np.sum(np.asarray(x) * self.ln_gamma(x, temperature), axis=-1)

    def value(self, name: str, temperature: Any) -> Any:
        """A constant at a temperature, in whichever form it was given."""
        if name in self.parameters:
            return self.parameters[name]
        a, b = self.coefficients(name)
        linear = a + b / temperature
        return np.exp(linear) if self.constants[name].logarithmic else linear

    def coefficients(self, name: str) -> tuple[Any, Any]:
        """(a, b/K) such that the constant is a + b/T, or exp(a + b/T) if it is logarithmic."""
        constant, given = self.constants[name], self.parameters
        if name in given:
            return (np.log(given[name]) if constant.logarithmic else given[name]), 0.0
        if constant.a in given or constant.b in given:
            return given.get(constant.a, 0.0), given.get(constant.b, 0.0)
        return constant.default, 0.0

    def spellings(self, constant: Constant) -> tuple[str, ...]:
        """Every parameter that can set this constant."""
        return tuple(filter(None, (constant.name, constant.a, constant.b)))

    def energy_parameter(
        self, constant: Constant, value: Any, temperature: float
    ) -> tuple[str, Any]:
        """The one parameter that makes a + b/T equal `value` at `temperature`, on an isobar."""
        return constant.b, value * temperature

    def with_parameters(self, parameters: Mapping[str, Any]) -> Self:
        """A copy with other values, unchecked. They may be arrays that broadcast against x."""
        twin = copy.copy(self)
        twin.parameters = dict(parameters)
        return twin

    @classmethod
    def scales_with_log(cls, parameter: str) -> bool:
        """Whether it is 2.303 times smaller in an equation for log10 γ."""
        return not cls.energetic

    @classmethod
    def in_base_10(cls, values: Mapping[str, float]) -> dict[str, float]:
        """Parameters, or their standard errors, for the same equation written in log10 γ."""
        return {k: v / math.log(10) if cls.scales_with_log(k) else v for k, v in values.items()}

    @classmethod
    def from_base_10(cls, values: Mapping[str, float]) -> dict[str, float]:
        return {k: v * math.log(10) if cls.scales_with_log(k) else v for k, v in values.items()}

    def describe(self) -> str:
        """The equation, with everything besides the parameters that is needed to use it."""
        forms = [
            f"{'ln ' if c.logarithmic else ''}{c.name} = "
            + " + ".join(t for k, t in ((c.a, c.a), (c.b, f"{c.b}/T")) if k in self.parameters)
            for c in self.constants.values()
            if c.a in self.parameters or c.b in self.parameters
        ]
        return "; ".join([self.formula, *forms]) + (" (T in K)" if forms else "")

    def has_pole(self, temperature: float) -> bool:
        return False

    def warnings(self, temperature: float) -> list[str]:
        """Faults peculiar to this model's constants."""
        return []

    def check(self) -> None:
        """Raise unless every constant is given exactly once."""
        given = self.parameters
        known = [name for constant in self.constants.values() for name in self.spellings(constant)]
        problems = [f"{name!r} is not one of its constants" for name in given if name not in known]
        for constant in self.constants.values():
            used = [name for name in self.spellings(constant) if name in given]
            if not used and constant.default is None:
                problems.append(f"{constant.name} is missing")
            elif len(used) > 1 and set(used) != {constant.a, constant.b}:
                problems.append(f"{' and '.join(used)} set the same constant")
            elif constant.logarithmic and given.get(constant.name, 1.0) <= 0:
                problems.append(f"{constant.name} must be above zero")
        problems += [f"{name} is not a number" for name, v in given.items() if not math.isfinite(v)]
        if problems:
            takes = f"It takes: {', '.join(known)}." if known else "It takes none."
            raise AnalysisError(f"{self.title}: {'; '.join(problems)}. {takes}")


def from_gradient(x: Columns, excess: Any, gradient: Columns) -> list[Any]:
    """ln γi = g + ∂g/∂xi − Σ xk ∂g/∂xk, for g = gE/RT."""
    common = excess - sum(part * slope for part, slope in zip(x, gradient, strict=True))
    return [common + slope for slope in gradient]
