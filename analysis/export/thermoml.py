"""A study as ThermoML: Frenkel et al., Pure Appl. Chem. 78 (2006) 541."""

from __future__ import annotations

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from analysis.compounds import CompoundFile, find_compound
from analysis.dataset import Array, Dataset
from analysis.errors import AnalysisError
from analysis.files.writing import printable
from analysis.study import Study, program

_NAMESPACE = "http://www.iupac.org/namespaces/ThermoML"


@dataclass(frozen=True, eq=False)
class _Quantity:
    name: str  # from the schema's list
    group: str  # the tag that holds the name: a variable's type, or a property's group
    phase: str
    values: Array
    u: Array | None
    compound: int | None = None


def as_thermoml(study: Study) -> bytes:
    root = Element("DataReport", xmlns=_NAMESPACE)
    _add(root, "Version/nVersionMajor", 4)
    _add(root[0], "nVersionMinor", 0)
    citation = _add(root, "Citation")
    _add(citation, "eType", "unspecified")
    _add(citation, "sDocumentOrigin", f"{study.source}, by {program()}")
    _add(
        citation, "sTitle", " ".join([f"Vapour-liquid equilibrium: {study.title}.", *study.notices])
    )
    supplied = dict(study.chemicals)
    names = dict.fromkeys([*(name for d in study.datasets for name in d.components), *supplied])
    numbers = {name: number for number, name in enumerate(names, 1)}
    for name, number in numbers.items():
        _compound(_add(root, "Compound"), name, number, study.compound_file())
    method = "Simulated: not a measurement" if study.simulated else "Not stated"
    for dataset in study.datasets:
        if len(dataset):
            _block(_add(root, "PureOrMixtureData"), dataset, numbers, method)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _add(parent: Element, path: str, text: object = None) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else printable(str(text))
    return parent


def _compound(element: Element, name: str, number: int, compound_file: CompoundFile | None) -> None:
    try:
        found = find_compound(name, compound_file)
        cas, formula = (found.cas or "").replace("-", ""), found.formula
    except AnalysisError:
        cas = formula = ""
    registration = _add(element, "RegNum")
    if cas.isdecimal():
        _add(registration, "nCASRNum", cas)
    _add(registration, "nOrgNum", number)
    _add(element, "sCommonName", name)
    if formula:
        _add(element, "sFormulaMolec", formula)


def _quantities(dataset: Dataset, numbers: list[int]) -> tuple[list[_Quantity], list[_Quantity]]:
    """The variables, as many as the phase rule allows, and the properties."""

    def fractions(group: str, phase: str, values: Array | None, u: Array | None) -> list[_Quantity]:
        if values is None:
            return []
        return [
            _Quantity(
                "Mole fraction", group, phase, values[:, i], None if u is None else u[:, i], n
            )
            for i, n in enumerate(numbers)
        ]

    t = dataset.temperature, dataset.u_temperature
    p = dataset.pressure / 1e3, None if dataset.u_pressure is None else dataset.u_pressure / 1e3
    boiling = "VaporPBoilingTAzeotropTandP"
    if dataset.kind == "isobaric":
        held = _Quantity("Pressure, kPa", "ePressure", "Liquid", *p)
        found = _Quantity("Boiling temperature at pressure P, K", boiling, "Liquid", *t)
    else:
        held = _Quantity("Temperature, K", "eTemperature", "Liquid", *t)
        found = _Quantity("Vapor or sublimation pressure, kPa", boiling, "Liquid", *p)
    composition = "CompositionAtPhaseEquilibrium"
    free = len(numbers) - 1
    variables = [held, *fractions("eComponentComposition", "Liquid", dataset.x, dataset.u_x)[:free]]
    vapor = fractions(composition, "Gas", dataset.y, dataset.u_y)
    if free == 1:
        return variables, [found, *vapor[:1]]
    # The third fractions follow from the others, but their uncertainties do not.
    return variables, [found, *vapor, fractions(composition, "Liquid", dataset.x, dataset.u_x)[-1]]


def _block(block: Element, dataset: Dataset, numbers: dict[str, int], method: str) -> None:
    own = [numbers[name] for name in dataset.components]
    variables, properties = _quantities(dataset, own)
    for number in own:
        _add(block, "Component/RegNum/nOrgNum", number)
    _add(block, "sCompiler", program())
    for number, quantity in enumerate(properties, 1):
        element = _add(block, "Property")
        _add(element, "nPropNumber", number)
        identity = _add(element, "Property-MethodID")
        group = _add(identity, f"PropertyGroup/{quantity.group}")
        _add(group, "ePropName", quantity.name)
        _add(group, "sMethodName", method)
        _add(element, "PropPhaseID/ePropPhase", quantity.phase)
        _add(element, "ePresentation", "Direct value, X")
        _finish(element, identity, "Prop", quantity)
    for phase in ("Liquid", "Gas"):
        _add(block, "PhaseID/ePhase", phase)
    for number, quantity in enumerate(variables, 1):
        element = _add(block, "Variable")
        _add(element, "nVarNumber", number)
        identity = _add(element, "VariableID")
        _add(identity, f"VariableType/{quantity.group}", quantity.name)
        _add(element, "VarPhaseID/eVarPhase", quantity.phase)
        _finish(element, identity, "Var", quantity)
    for row in range(len(dataset)):
        values = _add(block, "NumValues")
        for tag, short, quantities in (
            ("VariableValue", "Var", variables),
            ("PropertyValue", "Prop", properties),
        ):
            for number, quantity in enumerate(quantities, 1):
                if math.isfinite(quantity.values[row]):
                    _value(_add(values, tag), short, number, quantity, row)


def _finish(element: Element, identity: Element, short: str, quantity: _Quantity) -> None:
    if quantity.compound:
        _add(identity, "RegNum/nOrgNum", quantity.compound)
    if quantity.u is not None:
        _add(element, f"{short}Uncertainty/nUncertAssessNum", 1)


def _value(element: Element, short: str, number: int, quantity: _Quantity, row: int) -> None:
    value = float(quantity.values[row])
    text, u = f"{value:.12g}", math.nan if quantity.u is None else float(quantity.u[row])
    digits = len(text.partition("e")[0].replace(".", "").lstrip("0"))
    if u > 0 and value > 0:  # the digits that are significant, to the second of u
        digits = min(digits, math.floor(math.log10(value)) - math.floor(math.log10(u)) + 2)
    _add(element, f"n{short}Number", number)
    _add(element, f"n{short}Value", text)
    _add(element, f"n{short}Digits", max(digits, 1))
    if math.isfinite(u):
        uncertainty = _add(element, f"{short}Uncertainty")
        _add(uncertainty, "nUncertAssessNum", 1)
        _add(uncertainty, "nStdUncertValue", f"{u:.12g}")
