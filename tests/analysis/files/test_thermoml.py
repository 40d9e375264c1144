import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis import AnalysisError, fit
from analysis.consistency import check
from analysis.files import ReadOptions, read_study, read_tables

X1, X2 = (f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" for number in (1, 2))


def block(name, phase, owner, liquid_of, rows, uncertainty=""):
    """A property against x at a constant 101.3 kPa, as the NIST archive lays it out."""
    values = "".join(
        f"<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>{x}</nVarValue>"
        f"</VariableValue><PropertyValue><nPropNumber>1</nPropNumber>"
        f"<nPropValue>{value}</nPropValue>{uncertainty}</PropertyValue></NumValues>"
        for x, value in rows
    )
    return f"""<PureOrMixtureData><Component>{X2}</Component><Component>{X1}</Component>
    <Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><Group>
      <ePropName>{name}</ePropName></Group></PropertyGroup>{owner}</Property-MethodID>
      <PropPhaseID><ePropPhase>{phase}</ePropPhase></PropPhaseID>
      <ePresentation>Direct value, X</ePresentation>
      <CombinedUncertainty><nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></CombinedUncertainty>
    </Property><PhaseID><ePhase>Liquid</ePhase></PhaseID><PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure></ConstraintType>
      </ConstraintID><nConstraintValue>101.3</nConstraintValue>
      <ConstrUncertainty><nStdUncertValue>0.1</nStdUncertValue></ConstrUncertainty></Constraint>
    <Variable><nVarNumber>1</nVarNumber><VariableID><VariableType>
      <eComponentComposition>Mole fraction</eComponentComposition></VariableType>{liquid_of}
      </VariableID><VarPhaseID><eVarPhase>Liquid</eVarPhase></VarPhaseID></Variable>
    {values}</PureOrMixtureData>"""


EXPANDED = "<CombinedUncertainty><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty>"  # noqa: E501
BOILING = [(0.018, 368.18), (0.147, 357.27), (0.147, 357.31), (0.802, 351.37)]
VAPOR = [(0.198, 0.819), (0.853, 0.510), (0.853, 0.512)]  # against x2, and in another order
FILE = f"""<?xml version="1.0" encoding="UTF-8"?>
<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
<Compound><RegNum><nCASRNum>64175</nCASRNum><nOrgNum>1</nOrgNum></RegNum>
  <sCommonName>sample A</sCommonName></Compound>
<Compound>{X2}<sCommonName>water</sCommonName></Compound>
{block("Boiling temperature at pressure P, K", "Liquid", "", X1, BOILING, EXPANDED)}
{block("Mole fraction", "Gas", X1, X2, VAPOR)}
{block("Azeotropic temperature, K", "Liquid", "", X1, [(0.89, 351.3)])}
</DataReport>"""


def test_blocks_are_joined_by_their_values_not_their_order():
    study = read_study(FILE)
    (points,) = study.datasets
    assert points.components == ("64-17-5", "water")
    assert points.temperature.tolist() == [t for _, t in BOILING]
    np.testing.assert_array_equal(points.y[:, 0], [np.nan, 0.510, 0.512, 0.819])
    assert (points.u_temperature[0], points.u_pressure[0]) == approx((0.1, 100))
    assert "Azeotropic temperature" in study.warnings[0]


def test_components_choose_the_order_and_the_mixture():
    (points,) = read_study(FILE, ReadOptions(components=("water", "ethanol"))).datasets
    assert (points.x[3, 0], points.y[3, 0]) == approx((0.198, 0.181))
    with pytest.raises(AnalysisError, match=r"It has no water \+ methanol"):
        read_study(FILE, ReadOptions(components=("water", "methanol")))


@pytest.mark.parametrize("encoding", ["utf-16", "gbk", "iso-8859-1"])
def test_a_declared_encoding(encoding):
    assert len(read_study(FILE.replace("UTF-8", encoding).encode(encoding)).datasets[0]) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILE[:-200], "not well-formed"),
        ("<html>\n</html>", "not ThermoML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>\n<DataReport>&b;</DataReport>', "entities"),
        (FILE.replace("368.18", "hot"), "'hot' in <nPropValue> is not a number"),
        (FILE.replace("0.819", "81.9"), "block 1 row 4.*not between 0 and 1"),
    ],
    ids=["cut short", "other XML", "entities", "word", "range"],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(AnalysisError, match=message):
        read_study(text)


@given(st.sets(st.integers(0, FILE.count("\n")), max_size=3), st.sampled_from(["", "-1", "nan"]))
def test_a_damaged_file_gives_sound_points_or_a_message(dropped, value):
    lines = [line for n, line in enumerate(FILE.splitlines()) if n not in dropped]
    try:
        datasets = read_study("\n".join(lines).replace("357.27", value)).datasets
    except AnalysisError as error:
        assert len(str(error)) > 10
        return
    assert all((dataset.temperature > 0).all() for dataset in datasets)


def test_three_isobars_from_the_archive(outside):
    study = read_study(outside / "thermoml/s10765-013-1483-2.xml")
    assert [(len(d), d.fixed_pressure) for d in study.datasets] == [(n, 3e5) for n in (23, 31, 22)]
    assert all(np.isfinite(d.y).all() and d.u_temperature[0] == 0.02 for d in study.datasets)
    assert dict(study.chemicals)["1-propanol"] == "commercial source, 99.8 mass %"


def test_pressures_alone_from_the_archive(outside):
    datasets = read_study(outside / "thermoml/j.tca.2016.09.005.xml").datasets
    for name, count in (("water", 90), ("methanol", 40)):
        assert sum(len(d) for d in datasets if d.components == (name, "1,3-propanediol")) == count
    assert all(d.y is None and d.kind == "isothermal" for d in datasets)
    assert fit(datasets[5], "nrtl").aad_y is None


def test_a_file_with_no_equilibria_says_so_and_still_gives_its_standards(outside):
    path = outside / "thermoml/j.tca.2006.01.008.xml"
    with pytest.raises(AnalysisError, match=r"no vapour-liquid equilibrium.*Refractive index"):
        read_study(path)
    (table,) = read_tables(path, sheet="propanone + water")
    index, x1 = table.column("nD").numbers(), table.column("x1").numbers()
    assert index.max() == approx(1.3623, abs=1e-4)
    assert x1[index.argmax()] == approx(0.40, abs=0.03)


def test_high_pressures_are_declared_beyond_reach(outside):
    result = check(read_study(outside / "thermoml/j.fluid.2006.10.021.xml").datasets[0])
    assert {test.verdict for test in result.tests.values()} == {"not applicable"}
    assert "equation of state" in result.summary
