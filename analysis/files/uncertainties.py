"""A table's uncertainties, from its columns and footnotes, as standard ones in SI."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.dataset import Array
from analysis.errors import AnalysisError
from analysis.files import captions
from analysis.files.components import component_index
from analysis.files.compositions import complete_uncertainties
from analysis.files.options import ReadOptions
from analysis.files.raw import Column
from analysis.files.remarks import Remarks
from analysis.files.roles import PERCENT, QUANTITIES, Role, recognise, roles_of
from analysis.units import Unit, find_unit

_EXPANDED = re.compile(r"\bexpanded\b", re.IGNORECASE)
_STANDARD = re.compile(r"\bstandard\b", re.IGNORECASE)


def footnote_roles(
    notes: str, roles: Sequence[Role], lines: Sequence[int], remarks: Remarks
) -> list[Role]:
    """An uncertainty stated once for the table acts as a column, unless there is one."""
    in_columns = {role.variable for role in roles if role.uncertainty}
    found = []
    for heading, statements in captions.stated_uncertainties(notes).items():
        value, unit = statements[0] or (0.0, "")
        header = f"{heading} = {value:g} {unit}".strip()
        role = recognise(Column(header, heading, unit, 0, [f"{value:.12e}"] * len(lines), lines))
        if role is None or role.variable in in_columns:
            continue
        if None in statements or len(set(statements)) > 1:
            remarks.warn(
                f"What the notes say of {heading} is not one plain value, and is not used. "
                "Give it in a column, or with --uncertainty."
            )
        else:
            found.append(role)
    return found


@dataclass(frozen=True)
class UncertaintyReader:
    roles: Sequence[Role]
    notes: str
    components: tuple[str, ...]
    options: ReadOptions
    remarks: Remarks

    def of_condition(self, variable: str, values: Array, unit: Unit | None) -> Array | None:
        """`unit` is that of the variable's own column, if it has one."""
        for role in roles_of(self.roles, variable, uncertainty=True):
            own = role.column.unit
            if role.uncertainty == "r":
                return self._standard(role) * values * (0.01 if own == "%" else 1)
            if used := find_unit(own, QUANTITIES[variable]) if own else unit:
                return self._standard(role) * used.scale
            self.remarks.warn(f"{role.column.label} has no unit, and is not used.")
        return None

    def of_phase(self, variable: str, fractions: Array, *, in_percent: bool) -> Array | None:
        given: dict[int, Array] = {}
        for role in roles_of(self.roles, variable, uncertainty=True):
            for_all = not re.search(r"\d", role.column.name) and role.component == "1"
            only = component_index(role, self.components, self.options)
            says_percent = PERCENT.search(role.column.unit) is not None
            if role.uncertainty == "r":
                scale = fractions[:, only] * (0.01 if says_percent else 1)
            else:
                scale = np.array(0.01 if says_percent or in_percent else 1.0)
                if in_percent and not says_percent and not role.column.position:
                    self.remarks.warn(
                        f"{role.column.label} is taken as percent, like its column. Write % after "
                        "it to confirm that, or give the same uncertainty in percent."
                    )
            u = self._standard(role) * scale
            if (u > 1).any():
                raise AnalysisError(
                    f"The uncertainty {role.column.label} is larger than any fraction. "
                    "If it is in percent, write % after it."
                )
            given |= dict.fromkeys(range(len(self.components)) if for_all else [only], u)
        return complete_uncertainties(given, len(self.components)) if given else None

    def _standard(self, role: Role) -> Array:
        values, label = role.column.numbers(), role.column.label
        if (values < 0).any():
            raise AnalysisError(f"The uncertainty {label} is negative.")
        all_expanded = _EXPANDED.search(self.notes) and not _STANDARD.search(self.notes)
        has_capitals = any(other.is_expanded for other in self.roles)
        if not role.is_expanded and (has_capitals or not all_expanded):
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
