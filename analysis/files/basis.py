"""Whether a table's fractions are by moles or by mass."""

from __future__ import annotations

import re
from collections.abc import Sequence

from analysis.errors import AnalysisError
from analysis.files.remarks import Remarks
from analysis.files.roles import Role

_ASK = "Say which with --basis mole or --basis mass."
# "99.8 wt%" and "mass fraction purity 0.998" describe a reagent, not the table.
_BY_MASS_OR_VOLUME = re.compile(
    r"(?<![\d.])(?<!\d )\b(?:(?:mass|weight|wt|vol|volume)\.?[ -]?"
    r"(?:%|fractions?\b|frac\b|percent|basis)"
    r"|by (?:mass|weight|volume))(?! ?(?:purity|of )?[>≥=]? ?\d| purity)",
    re.IGNORECASE,
)
_BY_MOLES = re.compile(r"\bmol(?:e|ar)?[ -]?(?:%|frac|percent|basis)", re.IGNORECASE)


def basis_of(role: Role, all_roles: Sequence[Role], notes: str, remarks: Remarks) -> str:
    """A bare x or y is by moles, unless the file hints otherwise."""
    label = role.column.label
    if role.basis == "volume":
        raise AnalysisError(f"Column {label} is by volume. Give mole or mass fractions.")
    if not role.basis:
        raise AnalysisError(f"Column {label} could be by moles or by mass. {_ASK}")
    values = [other for other in all_roles if other.variable in "xy" and not other.uncertainty]
    by_mass = [other for other in values if other.basis == "mass"]
    # Beside a column of the same phase by mass, a bare x is plainly the other thing.
    by_moles = {other.variable for other in values if other.basis == "mole"}
    if not role.is_basis_assumed or any(other.variable in by_moles for other in by_mass):
        return role.basis
    if by_mass:
        doubt = (
            f"Column {by_mass[0].column.label} is by mass, but {label} stands for moles. If both "
            "are by mass, give --basis mass. Otherwise write (mol/mol) or (mol%) in its heading."
        )
        if not by_mass[0].column.name.casefold().startswith("w"):
            raise AnalysisError(doubt)  # its author does not keep x and y for moles
        remarks.warn(doubt)
    elif (hint := _BY_MASS_OR_VOLUME.search(notes)) and not _BY_MOLES.search(notes):
        raise AnalysisError(
            f"The file says {hint[0]!r}, so column {label} could be by moles or by mass. {_ASK}"
        )
    return role.basis
