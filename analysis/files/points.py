"""One raw table's rows as equilibrium points, in SI and mole fractions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError
from analysis.files import captions
from analysis.files.components import component_index, molar_masses
from analysis.files.compositions import complete_fractions, complete_uncertainties, mass_to_mole
from analysis.files.options import ReadOptions
from analysis.files.raw import Column, RawTable
from analysis.files.remarks import Remarks, listed
from analysis.files.roles import TIMES_HUNDRED, Role, recognise
from analysis.units import Unit, find_unit

QUANTITIES = {"T": "temperature", "P": "pressure"}
_EXAMPLES = {"T": ("K", "25 °C"), "P": ("kPa", "101.3 kPa")}
_PERCENT = re.compile(r"%|percent|pct|prct", re.IGNORECASE)
_NOT_A_FRACTION = re.compile(
    r"pp[mb]|‰|10[\^²³⁴⁵⁶]|(?:mol|g) ?/ ?(?:m?L|dm)|mol ?/ ?kg|m(?:g|mol)/"
)
_GAUGE_UNITS = ("psig", "barg", "kpag")


@dataclass
class PointReader:
    """Reads the columns in `roles`. `title` may give a fixed T or P."""

    table: RawTable
    roles: list[Role]
    title: str
    notes: str  # all the text that may state uncertainties
    components: tuple[str, ...]
    options: ReadOptions
    remarks: Remarks
    labels: list[str]
    units: dict[str, Unit] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.roles = self.roles + self._footnote_roles()

    def read(self) -> Dataset:
        x, u_x = self._phase("x")
        if x is None:
            raise AnalysisError(f"There is no liquid composition from {self.labels[0]} on.")
        y, u_y = self._phase("y")
        if y is not None and np.isnan(y).all():
            y = u_y = None
        temperature, pressure = self._condition("T", x), self._condition("P", x)
        points = Dataset(
            self.components,
            temperature,
            pressure,
            x,
            y,
            u_temperature=self._condition_uncertainty("T", temperature),
            u_pressure=self._condition_uncertainty("P", pressure),
            u_x=u_x,
            u_y=u_y,
            labels=tuple(self.labels),
        )
        whole = np.isfinite(temperature + pressure + x[:, 0])
        begun = np.isfinite(x[:, 0])
        for role in self.roles:
            if not role.uncertainty:
                begun |= np.isfinite(role.column.numbers())
        if lacking := [self.labels[row] for row in np.flatnonzero(begun & ~whole)]:
            self.remarks.warn(f"Left out, for lack of T, P or x: {listed(lacking)}.")
        return points.select(whole)

    def _footnote_roles(self) -> list[Role]:
        """An uncertainty stated once for the table acts as a column, unless there is one."""
        roles = []
        columns = {role.variable for role in self.roles if role.uncertainty}
        for heading, value, unit in captions.stated_uncertainties(self.notes):
            cells = [f"{value:.12e}"] * len(self.labels)
            header = f"{heading} = {value:g} {unit}".strip()
            role = recognise(Column(header, heading, unit, 0, cells, self.table.lines))
            if role and role.variable not in columns:
                roles.append(role)
        return roles

    def _find(self, variable: str, *, uncertainty: bool = False) -> list[Role]:
        return [
            role
            for role in self.roles
            if role.variable == variable
            and bool(role.uncertainty) == uncertainty
            and any(role.column.cells)
        ]

    def _condition(self, variable: str, x: Array) -> Array:
        quantity = QUANTITIES[variable]
        fixed: float | None = getattr(self.options, quantity)
        roles = self._find(variable)
        if not roles:
            return np.full(len(x), self._fixed_value(variable, fixed))
        values = self._in_si(roles[0])
        for rival in roles[1:]:
            # The same reading in a second unit is no rival.
            if not np.allclose(values, self._in_si(rival), rtol=0.002, equal_nan=True):
                raise _ambiguous(roles[0], rival, variable)
        unit = self.units[variable] = self._unit(roles[0])
        self.remarks.say(f"{variable} is column {roles[0].column.label}, in {unit.symbol}.")
        if fixed is not None and abs(np.nanmedian(values) / fixed - 1) > 0.005:
            raise AnalysisError(
                f"--{quantity} disagrees with column {roles[0].column.label}. Leave it out."
            )
        if (values <= 0).any():
            row = int(np.argmax(values <= 0))
            raise AnalysisError(
                f"On {self.labels[row]}, {roles[0].column.cells[row]} {unit.symbol} is not above "
                f"absolute zero. If the unit is another, give it with --unit {variable}=UNIT."
            )
        filled = np.isfinite(values)
        if filled[0] and filled.sum() <= np.isfinite(x[:, 0]).sum() / 3:
            self.remarks.say(f"Where {variable} is blank, it is that of the row above.")
            values = values[np.maximum.accumulate(np.where(filled, np.arange(len(values)), 0))]
        return values

    def _fixed_value(self, variable: str, value: float | None) -> float:
        quantity, origin = QUANTITIES[variable], "as given"
        if value is None:
            value, origin = captions.stated_value(self.title, quantity), "from the title"
        if value is None:
            raise AnalysisError(
                f"There is no {quantity} among the columns {self.table.headings()}. Give a fixed "
                f'one, as in --{quantity} "{_EXAMPLES[variable][1]}", or name its column with '
                f"--column {variable}=HEADING."
            )
        if not 0 < value < np.inf:
            raise AnalysisError(f"The {quantity}, {origin}, is not above absolute zero.")
        shown = f"{value:.6g} K" if variable == "T" else f"{value / 1e3:.6g} kPa"
        self.remarks.say(f"{variable} is {shown}, {origin}.")
        return value

    def _in_si(self, role: Role) -> Array:
        with np.errstate(over="ignore"):
            return self._unit(role).to_si(role.column.numbers())

    def _unit(self, role: Role) -> Unit:
        variable, label = role.variable, role.column.label
        symbol = self.options.units.get(variable) or role.column.unit
        option = f"--unit {variable}={_EXAMPLES[variable][0]}"
        if not symbol:
            raise AnalysisError(f"Column {label} has no unit. Give it, as in {option}.")
        if symbol.casefold() in _GAUGE_UNITS:
            raise AnalysisError(
                f"Column {label} is a gauge pressure. Add the barometer's reading to it, and "
                "head it with an absolute unit."
            )
        try:
            return find_unit(symbol.replace("°K", "K"), QUANTITIES[variable])
        except AnalysisError as error:
            raise AnalysisError(f"Column {label}: {error} Or give it, as in {option}.") from None

    def _condition_uncertainty(self, variable: str, values: Array) -> Array | None:
        for role in self._find(variable, uncertainty=True):
            if role.uncertainty == "r":
                return self._standard(role) * values * (0.01 if role.column.unit == "%" else 1)
            if role.column.unit:
                return (
                    self._standard(role) * find_unit(role.column.unit, QUANTITIES[variable]).scale
                )
            if variable in self.units:
                return self._standard(role) * self.units[variable].scale
            self.remarks.warn(f"{role.column.label} has no unit, and is not used.")
        return None

    def _standard(self, role: Role) -> Array:
        values, label = role.column.numbers(), role.column.label
        if (values < 0).any():
            raise AnalysisError(f"The uncertainty {label} is negative.")
        if role.uncertainty != "U":
            self.remarks.say(f"{label} is a standard uncertainty.")
            return values
        if factor := captions.coverage_factor(self.notes):
            self.remarks.say(f"{label} is an expanded uncertainty, with k = {factor:g}.")
            return values / factor
        self.remarks.warn(
            f"{label} is taken as a standard uncertainty. If it is an expanded one, "
            "write k = 2 in the title or a footnote."
        )
        return values

    def _phase(self, variable: str) -> tuple[Array | None, Array | None]:
        roles = self._find(variable)
        if not roles:
            return None, None
        roles = [role for role in roles if role.basis == "mole"] or roles
        basis = self._basis(roles)
        chosen: dict[int, Role] = {}
        for role in roles:
            index = component_index(role, self.components, self.options)
            if index in chosen:
                raise _ambiguous(chosen[index], role, f"{variable}{index + 1}")
            chosen[index] = role
        given = {index: self._fractions(role) for index, role in chosen.items()}
        for index, role in chosen.items():
            self.remarks.say(
                f"Column {role.column.label} is the {basis} "
                f"{'percent' if self._is_percent(role) else 'fraction'} of "
                f"{self.components[index]} in the {'liquid' if variable == 'x' else 'vapour'}."
            )
        fractions = complete_fractions(given, len(self.components), self.labels, variable)
        u = self._phase_uncertainty(variable, fractions, self._is_percent(roles[0]))
        if basis == "mass":
            fractions, u = mass_to_mole(fractions, u, molar_masses(self.components, self.options))
        return fractions, u

    def _basis(self, roles: list[Role]) -> str:
        basis = self.options.basis or roles[0].basis
        if basis == "volume":
            raise AnalysisError(
                f"Column {roles[0].column.label} is by volume. Give mole or mass fractions."
            )
        if basis not in ("mole", "mass"):
            raise AnalysisError(
                f"Column {roles[0].column.label} could be by moles or by mass. "
                "Say which with --basis mole or --basis mass."
            )
        return basis

    def _is_percent(self, role: Role) -> bool:
        units = self.options.units
        unit = units.get(role.variable) or units.get("x")
        text = unit or f"{role.column.header} {role.column.unit}"
        return bool(_PERCENT.search(text) or TIMES_HUNDRED.match(text))

    def _fractions(self, role: Role) -> Array:
        column, is_percent = role.column, self._is_percent(role)
        if _NOT_A_FRACTION.search(column.header):
            raise AnalysisError(f"Column {column.label} is not a fraction or a percentage.")
        values = column.numbers() / (100 if is_percent else 1)
        outside = (values < 0) | (values > 1)
        if outside.any():
            row = int(np.argmax(outside))
            hint = "" if is_percent else f" If they are percentages, give --unit {role.variable}=%."
            raise AnalysisError(
                f"On {self.labels[row]}, {column.cells[row]} in column {column.label} is not "
                f"between 0 and {100 if is_percent else 1}.{hint}"
            )
        if is_percent and not (values > 0.01).any() and "x" not in self.options.units:
            self.remarks.warn(
                f"Column {column.label} is read as percentages, though none is above 1. "
                f"If they are fractions, give --unit {role.variable}=fraction."
            )
        return values

    def _phase_uncertainty(self, variable: str, fractions: Array, is_percent: bool) -> Array | None:
        given: dict[int, Array] = {}
        for role in self._find(variable, uncertainty=True):
            for_all = not re.search(r"\d", role.column.name) and role.component == "1"
            only = component_index(role, self.components, self.options)
            percent = _PERCENT.search(role.column.unit) is not None
            if is_percent and not percent and role.uncertainty != "r" and not role.column.position:
                self.remarks.warn(
                    f"{role.column.label} is taken as percent, like its column. Write % after it "
                    "to confirm that, or give the same uncertainty in percent."
                )
            for index in range(len(self.components)) if for_all else [only]:
                if role.uncertainty == "r":
                    scale = fractions[:, only] * (0.01 if percent else 1)
                else:
                    scale = np.array(0.01 if percent or is_percent else 1.0)
                given[index] = self._standard(role) * scale
        return complete_uncertainties(given, len(self.components)) if given else None


def _ambiguous(first: Role, second: Role, symbol: str) -> AnalysisError:
    return AnalysisError(
        f"Both {first.column.label} (column {first.column.position}) and {second.column.label} "
        f"(column {second.column.position}) could be {symbol}. Choose one, as in "
        f"--column {symbol}={first.column.position}."
    )
