"""A data file of any kind that we read, as a study."""

from __future__ import annotations

import hashlib
from dataclasses import replace

from analysis.compounds.lookup import open_compound_file
from analysis.errors import AnalysisError
from analysis.files.options import ReadOptions
from analysis.files.plausibility import judge_order
from analysis.files.remarks import Remarks
from analysis.files.safe_xml import is_xml
from analysis.files.table_study import read_table_study
from analysis.files.tables import Source, is_pasted, naming, read_bytes, source_name
from analysis.files.thermoml_study import read_thermoml_study
from analysis.study import Study, describe_set


def read_study(source: Source, options: ReadOptions | None = None) -> Study:
    """The isotherms and isobars in a table, a workbook, a ThermoML file or pasted text.

    >>> text = "ethanol (1) + water (2) at 1 atm\\nt/°C;x1;y1\\n87,4;0,079;0,418\\n"
    >>> read_study(text).datasets[0].temperature.round(2).tolist()
    [360.55]
    """
    options = options or ReadOptions()
    compound_file = open_compound_file(options.compound_file)
    options = replace(options, units=_checked_units(options), compound_file=compound_file)
    if is_pasted(source):
        options = replace(options, encoding=None)
    remarks = Remarks()
    with naming(source):
        data = read_bytes(source)
        study = (read_thermoml_study if is_xml(data) else read_table_study)(data, options, remarks)
    for dataset in study.datasets:
        remarks.say(f"{describe_set(dataset)}: {len(dataset)} point{'s' * (len(dataset) > 1)}.")
        judge_order(dataset, options, remarks)
    return replace(
        study,
        title="; ".join(dict.fromkeys(" + ".join(d.components) for d in study.datasets)),
        source=source_name(source),
        understood=tuple(remarks.understood),
        warnings=tuple(remarks.warnings),
        compound_text=compound_file.text if compound_file else None,
        checksum=hashlib.sha256(data).hexdigest(),
    )


def _checked_units(options: ReadOptions) -> dict[str, str]:
    units = {}
    for key, unit in options.units.items():
        variable = {"t": "T", "p": "P", "x": "x", "y": "y"}.get(key.strip().lower().rstrip("123"))
        if variable is None:
            raise AnalysisError(f"--unit {key}: name one of T, P, x or y.")
        if variable in "xy" and unit not in ("%", "fraction"):
            raise AnalysisError(f"--unit {key} is % or fraction. For mass or moles, use --basis.")
        units[variable] = unit
    return units
