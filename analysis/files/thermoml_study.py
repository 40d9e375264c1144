"""The vapour-liquid equilibria in a ThermoML file."""

from __future__ import annotations

from dataclasses import replace

from analysis.dataset import Dataset
from analysis.errors import AnalysisError
from analysis.files.components import index_of, known_compound
from analysis.files.grouping import sets_of
from analysis.files.options import ReadOptions
from analysis.files.points import PointReader
from analysis.files.remarks import Remarks
from analysis.files.roles import find_roles
from analysis.files.thermoml import Substance, read_thermoml
from analysis.files.thermoml_tables import as_table, holdings, system_name
from analysis.study import Study, says_simulated


def read_thermoml_study(data: bytes, options: ReadOptions, remarks: Remarks) -> Study:
    """With `options.components`, only that mixture is read, and in that order."""
    own = ReadOptions(compound_file=options.compound_file)
    if replace(options, components=()) != own:
        raise AnalysisError("ThermoML gives its own columns and units. Leave those options out.")
    report = read_thermoml(data)
    for reason in report.unread:
        remarks.warn(reason)
    remarks.say(
        "ThermoML, with its blocks joined" + (report.citation and f": {report.citation}") + "."
    )
    equilibria = [series for series in report.series if series.is_equilibrium]
    numbers = dict.fromkeys(number for series in equilibria for number in series.compounds)
    names = {number: _name(report.substances[number], options, remarks) for number in numbers}
    datasets: list[Dataset] = []
    chemicals: dict[str, str] = {}
    for series in equilibria:
        order = series.compounds
        if options.components:
            places = [index_of(names[number], options.components, options) for number in order]
            if set(places) != set(range(len(options.components))) or len(set(places)) < len(order):
                continue
            order = [order[places.index(place)] for place in range(len(order))]
        components = tuple(options.components) or tuple(names[number] for number in order)
        symbols = {symbol for row in series.rows for symbol, _ in row}
        if not ({"T", "p"} <= symbols and {"x", "wx"} & symbols):
            remarks.warn(f"Block {series.block} is left out, as its rows lack T, P or x.")
            continue
        table = as_table(report, series, order)
        labels = [f"block {series.block} row {line}" for line in table.lines]
        inner = Remarks(warnings=remarks.warnings)  # headings of our own making are no news
        reader = PointReader(table, find_roles(table, own), "", "", components, own, inner, labels)
        datasets += sets_of(reader.read(), remarks)
        chemicals |= {
            c: report.substances[n].sample for c, n in zip(components, order, strict=True)
        }
    if not datasets:
        systems = "; ".join(dict.fromkeys(system_name(report, series) for series in equilibria))
        if options.components and systems:
            raise AnalysisError(f"It has no {' + '.join(options.components)}. It has: {systems}.")
        raise AnalysisError(
            " ".join(
                [
                    "It has no vapour-liquid equilibrium (VLE) data for a mixture.",
                    f"It holds: {holdings(report)}.",
                    *remarks.warnings,
                ]
            )
        )
    if any(
        dataset.u_temperature is not None or dataset.u_pressure is not None for dataset in datasets
    ):
        remarks.say("Its uncertainties are read as standard ones; one at 95 % is halved.")
    simulated = says_simulated(report.title)
    return Study("", "", tuple(datasets), chemicals=tuple(chemicals.items()), simulated=simulated)


def _name(substance: Substance, options: ReadOptions, remarks: Remarks) -> str:
    """The first of its names that finds the right compound."""
    for name in substance.names:
        found = known_compound(name, options)
        if found is None or (substance.cas and found.cas and found.cas != substance.cas):
            continue
        if substance.formula and found.formula and found.formula != substance.formula:
            remarks.warn(
                f"The file gives {name} as {substance.formula}, but the database as "
                f"{found.formula}. Check that they mean the same compound."
            )
        return name
    return substance.cas or substance.names[0]
