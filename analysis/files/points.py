"""One raw table's rows as equilibrium points, in SI and mole fractions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError
from analysis.files import captions
from analysis.files.basis import basis_of
from analysis.files.components import component_index, index_of, molar_masses
from analysis.files.compositions import complete_fractions, mass_to_mole
from analysis.files.options import ReadOptions
from analysis.files.raw import RawTable
from analysis.files.remarks import Remarks, listed
from analysis.files.roles import PERCENT, QUANTITIES, TIMES_HUNDRED, Role, roles_of
from analysis.files.uncertainties import UncertaintyReader, footnote_roles
from analysis.units import Unit, find_unit

_EXAMPLES = {"T": ("K", "25 °C"), "P": ("kPa", "101.3 kPa")}
_NOT_A_FRACTION = re.compile(
    r"pp[mb]|‰|10[\^²³⁴⁵⁶]|(?:mol|g) ?/ ?(?:m?L|dm)|mol ?/ ?kg|m(?:g|mol)/"
)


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
        stated = footnote_roles(self.notes, self.roles, self.table.lines, self.remarks)
        self._uncertainties = UncertaintyReader(
            [*self.roles, *stated], self.notes, self.components, self.options, self.remarks
        )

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
            u_temperature=self._uncertainties.of_condition("T", temperature, self.units.get("T")),
            u_pressure=self._uncertainties.of_condition("P", pressure, self.units.get("P")),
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

    def _condition(self, variable: str, x: Array) -> Array:
        quantity = QUANTITIES[variable]
        fixed: float | None = getattr(self.options, quantity)
        roles = roles_of(self.roles, variable)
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
        if variable == "P" and captions.is_gauge(f"1 {symbol}"):
            raise AnalysisError(
                f"Column {label} is a gauge pressure. Add the barometer's reading to it, and "
                "head it with an absolute unit."
            )
        try:
            return find_unit(symbol.replace("°K", "K"), QUANTITIES[variable])
        except AnalysisError as error:
            raise AnalysisError(f"Column {label}: {error} Or give it, as in {option}.") from None

    def _phase(self, variable: str) -> tuple[Array | None, Array | None]:
        roles = roles_of(self.roles, variable)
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
        self._doubt_percentages(roles[0], np.column_stack(list(given.values())))
        for index, role in chosen.items():
            self.remarks.say(
                f"Column {role.column.label} is the {basis} "
                f"{'percent' if self._is_percent(role) else 'fraction'} of "
                f"{self.components[index]} in the {'liquid' if variable == 'x' else 'vapour'}."
            )
        fractions = complete_fractions(given, len(self.components), self.labels, variable)
        in_percent = self._is_percent(roles[0])
        u = self._uncertainties.of_phase(variable, fractions, in_percent=in_percent)
        if basis == "mass":
            fractions, u = mass_to_mole(fractions, u, molar_masses(self.components, self.options))
        return fractions, u

    def _basis(self, roles: list[Role]) -> str:
        if self.options.basis:
            if self.options.basis not in ("mole", "mass"):
                raise AnalysisError(f"The basis is mole or mass, not {self.options.basis!r}.")
            return self.options.basis
        for role in roles:
            is_described = role.is_basis_assumed and role.alias
            if is_described and index_of(role.alias, self.components, self.options) is None:
                self.remarks.warn(
                    f"{role.alias!r} in column {role.column.label} is not understood. The column "
                    "is taken to be by moles: confirm or change that with --basis."
                )
        return basis_of(roles[0], self.roles, self.notes, self.remarks)

    def _is_percent(self, role: Role) -> bool:
        units = self.options.units
        unit = units.get(role.variable) or units.get("x")
        text = unit or f"{role.column.header} {role.column.unit}"
        return bool(PERCENT.search(text) or TIMES_HUNDRED.match(text))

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
        return values

    def _doubt_percentages(self, role: Role, values: Array) -> None:
        """A spreadsheet's cell that shows 45 % holds 0.45."""
        is_settled = self.options.units.keys() & {"x", role.variable}
        if is_settled or not self._is_percent(role) or (values > 0.01).any():
            return
        doubt = (
            f"Column {role.column.label} says percent, but no value is above 1. Give "
            f"--unit {role.variable}=fraction if they are fractions, or --unit {role.variable}=%."
        )
        if role.variable == "x":
            raise AnalysisError(doubt)
        self.remarks.warn(doubt)  # a heavy component is often that scarce in the vapour


def _ambiguous(first: Role, second: Role, symbol: str) -> AnalysisError:
    return AnalysisError(
        f"Both {first.column.label} (column {first.column.position}) and {second.column.label} "
        f"(column {second.column.position}) could be {symbol}. Choose one, as in "
        f"--column {symbol}={first.column.position}."
    )
