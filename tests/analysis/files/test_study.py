import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import AnalysisError
from analysis.files import ReadOptions, read_study

# Four of Kamihama's points for ethanol + water at 101.3 kPa.
T = np.array([368.18, 357.27, 353.45, 351.37])
X = np.array([0.018, 0.147, 0.425, 0.802])
Y = np.array([0.180, 0.510, 0.627, 0.819])
P = np.full(4, 101300.0)
SYSTEM = ("ethanol", "water")


def by_mass(x):
    return x * 46.06844 / (x * 46.06844 + (1 - x) * 18.01528)


def table(columns, above="", below=""):
    rows = zip(*columns.values(), strict=True)
    lines = ["\t".join(columns), *("\t".join(f"{v:.10g}" for v in row) for row in rows)]
    return above + "\n".join(lines) + "\n" + below


def read(text, **options):
    return read_study(text, ReadOptions(**{"components": SYSTEM, **options}))


def assert_clean(dataset):
    assert dataset.kind == "isobaric"
    np.testing.assert_allclose(dataset.temperature, T, rtol=1e-8)
    np.testing.assert_allclose(dataset.pressure, P, rtol=1e-8)
    np.testing.assert_allclose(dataset.x, np.column_stack([X, 1 - X]), atol=1e-8)
    np.testing.assert_allclose(dataset.y, np.column_stack([Y, 1 - Y]), atol=1e-8)


CLEAN = {"T/K": T, "P/Pa": P, "x1": X, "y1": Y}
CELSIUS = T - 273.15
SPELLINGS = [
    ("T/K", {"t/°F": T * 1.8 - 459.67}),
    ("T/K", {"T [°C]": CELSIUS}),
    ("T/K", {"T_C": CELSIUS}),
    ("T/K", {"Temp. in ºC": CELSIUS}),
    ("T/K", {"Boiling point, °C": CELSIUS}),
    ("T/K", {"TEMPERATURE (K)": T}),
    ("T/K", {"T_exp / K": T, "T_calc / K": T + 1}),
    ("T/K", {"t/min": X, "T/K": T, "T/°C": CELSIUS}),
    ("P/Pa", {"p [mbar]": P / 100}),
    ("P/Pa", {"P_kPa": P / 1e3}),
    ("P/Pa", {"P/psia": P / 6894.757293}),
    ("P/Pa", {"Pressure (mm Hg)": P / 133.3223874}),
    ("x1", {"x": X}),
    ("x1", {"X₁": X}),
    ("x1", {"x(1)": X}),
    ("x1", {"x2": 1 - X}),
    ("x1", {"x_2": 1 - X, "x_1": X}),
    ("x1", {"x_ethanol": X}),
    ("x1", {"x (Water)": 1 - X}),
    ("x1", {"x_ethyl_alcohol": X}),
    ("x1", {"x1 (ethanol)": X}),
    ("x1", {"x1 [-]": X}),
    ("x1", {"x1 / (mol/mol)": X}),
    ("x1", {"Liquid mole fraction of ethanol": X}),
    ("x1 y1", {"w1": by_mass(X), "y1 (mol/mol)": Y}),
    ("x1", {"w1": by_mass(X), "x1": X}),
    ("x1 y1", {"x1 (wt%)": 100 * by_mass(X), "y1 (Gew.-%)": 100 * by_mass(Y)}),
    ("x1 y1", {"x1 (liquid)": X, "x1 (vapour)": Y}),
    ("y1", {"y1 (mol%)": 100 * Y}),
    ("y1", {"100 y1": 100 * Y}),
    ("x1 y1", {"w_ethanol_liquid": by_mass(X), "w_ethanol_vapour": by_mass(Y)}),
    ("y1", {"y1": Y, "y1 (calc)": X, "y1_NRTL": X, "y1/x1": Y / X, "y1-x1": Y - X, "year": T}),
]


@pytest.mark.parametrize(("old", "new"), SPELLINGS, ids=[" ".join(new) for _, new in SPELLINGS])
def test_headings_as_people_write_them(old, new):
    others = {name: values for name, values in CLEAN.items() if name not in old.split()}
    study = read(table(new | others))
    assert_clean(*study.datasets)
    assert not study.warnings


@pytest.mark.parametrize(
    "title",
    [
        "Ethanol + water at 101.3 kPa",
        "P = 1013 mbar",
        "p/kPa = 101,3",
        "Pressure\t1.013\tbar",
        "Pressure (kPa):\t101.3",
        "Table 2c. Isobar at (101.3 ± 0.1) kPa; u(p) = 0.1 kPa",
        "101.3 kPa",
        "p = 101.3(2) kPa",
        "p = 1.013 x 10^5 Pa",
        "p = 1.013×10⁵ Pa",
        "at 101 300 Pa (760 Torr)",
    ],
)
def test_the_fixed_value_in_a_title(title):
    assert_clean(*read(table({"T/K": T, "x1": X, "y1": Y}, above=f"{title}\n")).datasets)


def test_the_fixed_value_as_an_option_or_written_once():
    assert_clean(*read(table({"T/K": T, "x1": X, "y1": Y}), pressure=101300).datasets)
    once = table(CLEAN).replace("\t101300", "\t", 4).replace("\t\t", "\t101300\t", 1)
    assert_clean(*read(once).datasets)


@pytest.mark.parametrize(
    ("title", "names"),
    [
        ("VLE data for ethanol (1) + water (2) at 1 atm", SYSTEM),
        ("Table 3. Water(2) - Ethanol(1)", ("Ethanol", "Water")),
        ("The system {2-propanol (1) + 1,4-butanediol (2)}", ("2-propanol", "1,4-butanediol")),
    ],
)
def test_components_from_the_title(title, names):
    assert read_study(table(CLEAN, above=f"{title}\n")).datasets[0].components == names


TWO_SETS = {
    "stacked": "At 100 kPa\nT/K,x1\n360,0.1\n355,0.3\n\nAt 50 kPa\nT/K,x1\n343,0.1\n338,0.3\n",
    "subtitles": "T/K,x1\nP = 100 kPa\n360,0.1\n355,0.3\nP = 50 kPa\n343,0.1\n338,0.3\n",
    "bare subtitles": "T/K,x1\n100 kPa\n360,0.1\n355,0.3\n50 kPa\n343,0.1\n338,0.3\n",
    "pairs": "P/kPa,100\nT/K,x1\n360,0.1\n355,0.3\n\nP/kPa,50\nT/K,x1\n343,0.1\n338,0.3\n",
    "beside": "P = 100 kPa,,,P = 50 kPa\nT/K,x1,,T/K,x1\n360,0.1,,343,0.1\n355,0.3,,338,0.3\n",
    "touching": "100 kPa,,50 kPa,\nT/K,x1,T/K,x1\n360,0.1,343,0.1\n355,0.3,338,0.3\n",
    "columns": "P/kPa,T/K,x1,P/bar,T/K,x1\n100,360,0.1,0.5,343,0.1\n100,355,0.3,0.5,338,0.3\n",
    "in headings": "x1,T/K (100 kPa),T/K (50 kPa)\n0.1,360,343\n0.3,355,338\n",
}


@pytest.mark.parametrize("layout", TWO_SETS)
def test_several_sets_in_one_file(layout):
    study = read(TWO_SETS[layout])
    found = [(d.fixed_pressure, d.temperature.tolist(), d.x[:, 0].tolist()) for d in study.datasets]
    assert found == [(1e5, [360, 355], [0.1, 0.3]), (5e4, [343, 338], [0.1, 0.3])]
    assert not study.warnings


def test_a_second_mixture_never_takes_the_first_ones_components():
    text = "T/K,P/kPa,x1\nethanol (1) + water (2)\n355,100,0.3\n{}\n351,100,0.3\n"
    study = read_study(text.format("methanol (1) + water (2)"))
    assert [dataset.components[0] for dataset in study.datasets] == ["ethanol", "methanol"]
    with pytest.raises(AnalysisError, match="different mixtures"):
        read_study(text.format("methanol + water"))


def test_a_footnotes_uncertainty_beside_percentages_is_queried():
    columns = {"T/K": T, "P/Pa": P, "x1/%": 100 * X}
    assert "taken as percent" in read(table(columns, below="u(x1) = 0.2\n")).warnings[0]
    study = read(table(columns, below="u(x1) = 0.2 %\n"))
    assert (study.warnings, study.datasets[0].u_x[0, 0]) == ((), 0.002)


def test_sets_side_by_side_may_differ_in_length():
    study = read(TWO_SETS["touching"] + ",,336,0.5\n")
    assert [len(dataset) for dataset in study.datasets] == [2, 3]
    assert not study.warnings


def test_a_wandering_pressure_is_one_isobar_and_a_stray_is_reported():
    wandering = {**CLEAN, "P/Pa": P + np.array([0, 900, -700, 300])}
    study = read(table(wandering, below="351.3\t10130\t0.9\t0.9\n"))
    assert [(d.kind, len(d)) for d in study.datasets] == [("isobaric", 4)]
    assert study.datasets[0].pressure[1] == 102200
    assert "line 6" in study.warnings[0]


def test_a_missing_vapour_keeps_its_row_but_a_missing_temperature_does_not():
    study = read(table(CLEAN, below="351.3\t101300\t0.9\t\n\t101300\t0.95\t0.95\n"))
    assert np.isnan(study.datasets[0].y[:, 0]).tolist() == [False] * 4 + [True]
    assert study.warnings == ("Left out, for lack of T, P or x: line 7.",)


def test_a_ternary_has_its_third_fraction_by_difference():
    text = "T/K,P/kPa,x1,x2,y2,y3,u(x1),u(x2)\n368,70,0.2,0.5,0.55,0.01,0.003,0.004\n"
    (d,) = read(text, components=("1-propanol", "water", "ethanolamine")).datasets
    np.testing.assert_allclose([d.x[0], d.y[0]], [[0.2, 0.5, 0.3], [0.44, 0.55, 0.01]])
    np.testing.assert_allclose(d.u_x[0], [0.003, 0.004, 0.005])


def test_uncertainties_from_columns_and_footnotes():
    columns = {"t/°F": T * 1.8 - 459.67, "u(T)": [0.18] * 4, "P/Pa": P, "x1": X, "y1": Y}
    note = "Standard uncertainties are u_r(p) = 0.01, u(x1) = u(y1) = 0.002.\n"
    (d,) = read(table(columns, below=note)).datasets
    np.testing.assert_allclose(d.u_temperature, 0.1)
    np.testing.assert_allclose(d.u_pressure, 1013)
    np.testing.assert_allclose([d.u_x, d.u_y], 0.002)


def test_an_expanded_uncertainty_is_divided_by_its_factor():
    (d,) = read(table(CLEAN, below="U(T) = 0.1 K (k = 2)\n")).datasets
    np.testing.assert_allclose(d.u_temperature, 0.05)
    assert "k = 2" in read(table(CLEAN, below="U(T) = 0.1 K\n")).warnings[0]


def test_a_mass_fractions_uncertainty_is_carried_to_the_mole_fraction():
    columns = {"T/K": T, "P/Pa": P, "w1": by_mass(X), "u(w1)": [1e-3] * 4}
    slope = (by_mass(X + 1e-6) - by_mass(X - 1e-6)) / 2e-6
    np.testing.assert_allclose(read(table(columns)).datasets[0].u_x[:, 1], 1e-3 / slope, rtol=1e-5)


@pytest.mark.parametrize(
    ("note", "name", "value"),
    [
        ("u(T) = 50 mK", "u_temperature", 0.05),
        ("u(T) = ±0.05 K", "u_temperature", 0.05),
        ("u(x1) = 2·10⁻³", "u_x", 0.002),
        ("u(x1) = u(y1) = 2 × 10-3", "u_y", 0.002),
        ("Expanded uncertainties (k = 2) are u(T) = 0.1 K", "u_temperature", 0.05),
        ("U_r(p) = 0.02 (k = 2)", "u_pressure", 1013),
    ],
)
def test_a_footnotes_uncertainty_in_other_spellings(note, name, value):
    study = read(table(CLEAN, below=f"{note}\n"))
    np.testing.assert_allclose(getattr(study.datasets[0], name), value)
    assert not study.warnings


@pytest.mark.parametrize(
    "rest",
    ["= 0.005p", "= 0.005·p", "< 0.1 kPa", "= 0.01 kPa for p < 10 kPa", "= 1 Pa, u(p) = 9 Pa"],
)
def test_an_uncertainty_that_is_no_plain_value_is_not_used(rest):
    study = read(table(CLEAN, below=f"u(p) {rest}\n"))
    assert study.datasets[0].u_pressure is None
    assert "u(p) is not one plain value" in study.warnings[0]


BY_MASS = {**CLEAN, "x1": by_mass(X), "y1": by_mass(Y)}


@pytest.mark.parametrize(
    "text",
    [
        table(BY_MASS, above="Compositions are mass fractions\n"),
        table(BY_MASS, below="x and y are in wt% ethanol\n"),
        table(BY_MASS).replace("x1", "x1 (w/w)"),
    ],
)
def test_x_and_y_are_not_taken_for_moles_where_the_file_speaks_of_mass(text):
    with pytest.raises(AnalysisError, match="--basis mass"):
        read(text)
    assert_clean(*read(text, basis="mass").datasets)


@pytest.mark.parametrize("note", ["Ethanol of 99.8 wt%", "Ethanol: mass fraction purity > 0.998"])
def test_a_reagents_purity_says_nothing_of_the_basis(note):
    assert_clean(*read(table(CLEAN, below=f"{note}\n")).datasets)


def test_a_table_that_is_folded_or_continued_is_one_set():
    rows = [f"{t},{x},{y}" for t, x, y in zip(T, X, Y, strict=True)]
    folded = "At 101.3 kPa\nT/K,x1,y1,T/K,x1,y1\n{0},{2}\n{1},{3}\n"
    continued = "At 101.3 kPa\nT/K,x1,y1\n{}\n{}\n\nContinued, 101.3 kPa\nT/K,x1,y1\n{}\n{}\n"
    for text in (folded, continued):
        assert_clean(*read(text.format(*rows)).datasets)
    assert len(read(table(CLEAN) + table(CLEAN, above="\nRepeated\n")).datasets) == 2


MEANS = "\t".join(f"{values.mean():.6g}" for values in CLEAN.values())
NUMBERED = table({"No": range(4), **CLEAN})


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table(CLEAN) + table(CLEAN, above="\nCalculated with NRTL\n"), "headed 'Calculated'"),
        (table(CLEAN, below="Literature\n353.45\t101300\t0.4\t0.6\n"), "headed 'Literature'"),
        (table(CLEAN, below=f"{MEANS}\n"), "line 6 (the mean of the rows above)"),
        (NUMBERED + "Azeotrope\t351.3\t101300\t0.89\t0.89\n", "line 6 ('Azeotrope')"),
        (table(CLEAN).replace("0.51\n", "0.51\tbumped, discard\n"), "line 3 ('bumped, discard')"),
        (table({"P_still/Pa": P, "T/K": T, "x1": X}, above="Room at 99 kPa\n"), "--column P=1"),
        (table({**CLEAN, "x1": Y, "y1": X}), "The liquid and the vapour of"),
        (table(CLEAN).replace("x1", "x1 (hmotn.)"), "'hmotn' in column"),
        (table(BY_MASS).replace("x1", "w1"), "'y1' stands for moles"),
    ],
)
def test_what_may_be_misread_is_queried(text, warning):
    assert warning in read(text).warnings[0]


REST = {"P/Pa": P, "x1": X, "y1": Y}
AMBIGUOUS = [
    ({"T": T, **REST}, "--unit T=K", {"units": {"T": "K"}}),
    ({"theta3/K": T, **REST}, "--column T=", {"columns": {"T": "theta3"}}),
    ({"T/K": T, "Temp/K": T + 5, **REST}, "--column T=1", {"columns": {"T": "1"}}),
    ({"T/K": CELSIUS, **REST}, "cannot be in K.*--unit T=°C", {"units": {"T": "°C"}}),
    ({"T/°C": T, **REST}, "cannot be in °C.*--unit T=K", {"units": {"T": "K"}}),
    ({"T/°C": T * 1.8 - 459.67, **REST}, "--unit T=°F", {"units": {"T": "°F"}}),
    ({**CLEAN, "x1": 100 * X, "y1": 100 * Y}, "--unit x=%", {"units": {"x": "%"}}),
    ({"T/K": T, "P/Pa": P, "liquid": X, "vapour": Y}, "--basis mole", {"basis": "mole"}),
    ({"T/K": T, "P/Pa": P, "x1/%": X, "y1/%": Y}, "x=fraction", {"units": {"x": "fraction"}}),
    ({"T/K": T, "x1": X, "y1": Y}, "--pressure", {"pressure": 101300.0}),
]


@pytest.mark.parametrize(("columns", "message", "option"), AMBIGUOUS)
def test_an_ambiguity_names_the_option_that_settles_it(columns, message, option):
    with pytest.raises(AnalysisError, match=message):
        read(table(columns))
    assert_clean(*read(table(columns), **option).datasets)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table(CLEAN), {"components": ()}, "--components"),
        (table(CLEAN), {"pressure": 5e4}, "--pressure disagrees"),
        (table(CLEAN, above="water (1) + ethanol (2)\n"), {}, "water component 1"),
        (table({**CLEAN, "x2": X}), {}, "add up to .* third component"),
        (table({"T/K": T, "P/psig": P, "x1": X}), {}, "gauge pressure"),
        (table({"T/K": T, "P/kPa(g)": P, "x1": X}), {}, "gauge pressure"),
        (table({"T/K": T, "x1": X}, above="90 kPa below atmospheric\n"), {}, "gauge pressure"),
        (table({"T/K": T, "x1": X}, above="At 1,013 mbar\n"), {}, "two ways"),
        (table({"T/K": T, "P/Pa": P, "x1 (vol%)": X}), {}, "by volume"),
        (table({"T/K": T, "P/Pa": P, "x_hexane": X}), {}, "none of the components"),
        (table({"T/K": T, "P/Pa": P, "x1 (water)": X}), {}, "water component 1"),
        (table({"T/K": T, "P/Pa": P, "x1 (ppm)": X}), {}, "ppm"),
        (table({"T/K": T, "x1": X}, above="At 1 bar and 2 bar\n"), {}, "more than one pressure"),
        (table(CLEAN, below="u(x1) = 2\n"), {}, "larger than any fraction"),
        (table({"T/K": T, "P/Pa": -P, "x1": X}), {}, "not above"),
    ],
)
def test_a_contradiction_is_refused(text, options, message):
    with pytest.raises(AnalysisError, match=message):
        read(text, **options)


def test_a_long_table_of_several_mixtures_is_not_pooled(published):
    with pytest.raises(AnalysisError, match="names several mixtures"):
        read(published / "amine_absorption.csv", columns={"P": "p1"})


def test_a_wrong_unit_of_pressure_is_noticed():
    assert "Check their units" in read(table({"T/K": T, "P/kPa": P, "x1": X})).warnings[0]


@pytest.mark.parametrize(
    ("name", "components", "sizes"),
    [
        ("acetone_2-propanol", ("acetone", "2-propanol"), [9, 9]),
        ("butanediol_water", ("1,4-butanediol", "water"), [5] * 3),
        ("ethanol_water", SYSTEM, [21]),
        ("ethylamine_butane", ("ethylamine", "butane"), [26] * 5),
        ("ethylamine_hexane", ("ethylamine", "hexane"), [26] * 4),
        ("propylamine_hexane", ("propylamine", "hexane"), [21] * 6),
        ("propylamine-d2_hexane", ("propylamine", "hexane"), [21] * 6),
        ("water_ethylene-glycol", ("water", "ethylene glycol"), [12, 14, 16]),
        ("water_propylene-glycol", ("water", "propylene glycol"), [10, 11, 10]),
    ],
)
def test_published_tables_are_read_as_they_stand(published, name, components, sizes):
    study = read(published / f"{name}.csv", components=components)
    assert [len(dataset) for dataset in study.datasets] == sizes
    assert not study.warnings
    swapped = read(published / f"{name}.csv", components=components[::-1])
    assert ["seem to be swapped" in warning for warning in swapped.warnings] == [True] * len(sizes)


PIECES = [*'\n\t,;"#()/%-= ', "", "0", "1e9", "x1", "y2", "T/K", "u(T)", "kPa", "w1", "(1)", "é"]


@settings(max_examples=150)
@given(
    st.sampled_from([table(CLEAN), *TWO_SETS.values()]),
    st.lists(st.tuples(st.integers(0, 90), st.integers(0, 4), st.sampled_from(PIECES)), max_size=4),
)
def test_a_damaged_table_gives_sound_points_or_a_message(text, edits):
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    try:
        datasets = read(text + "\n").datasets
    except AnalysisError as error:
        assert len(str(error)) > 10
        return
    for dataset in datasets:
        assert (dataset.temperature > 0).all() and (dataset.pressure > 0).all()
        np.testing.assert_allclose(dataset.x.sum(axis=1), 1)


def test_a_zero_for_a_missing_vapour_is_doubted_but_a_scarce_one_is_not():
    (warning,) = read(table(CLEAN | {"y1": Y * [1, 1, 0, 1]})).warnings
    assert "lacks a component of its liquid on line 4" in warning
    heavy = "T/K,P/kPa,x1,y1\n371.15,86,0.1,0\n371.15,47,0.5,0.001\n371.15,19,0.8,0.003\n"
    assert not read(heavy, components=("glycerol", "water")).warnings


@pytest.mark.parametrize(
    ("row", "doubted"), [("0.510", True), ("0.147,", False), ("0.147,-", False)]
)
def test_a_short_row_is_doubted(row, doubted):
    text = table(CLEAN).replace("\t", ",").replace("0.147,0.51", row)
    warnings = " ".join(read(text).warnings)
    assert ("Fewer values than headings on line 3" in warnings) == doubted
