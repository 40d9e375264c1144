"""Studies that are hard on a report or an export."""

from dataclasses import replace

import numpy as np

from analysis.study import PointHistory, Study, Table, Trace
from tests.analysis.synthetic import TRIO, measure, mixture

MARKUP = '=1+1 <b>&amp; "50%" $x_1^2$ #{a}~\\relax'
NOISE = {"T": 0.03, "P": 40.0, "x": 0.001, "y": 0.002}
LIQUIDS = [(i, j, 8 - i - j) for i in range(1, 7) for j in range(1, 8 - i, 2)]


def isobar():
    truth = mixture("nrtl", {"b12": -50.0, "b21": 690.0})
    points = measure(truth, pressure=101325.0, noise=NOISE, stated=True)
    points.y[3] = points.u_y[3] = np.nan
    return replace(points, u_x=points.u_x * np.linspace(0.5, 2, len(points))[:, None])


def ternary():
    taus = {"tau12": 0.3, "tau21": 0.3, "tau13": 0.7, "tau31": 1.4, "tau23": -0.2, "tau32": 0.9}
    truth = mixture("nrtl", taus, TRIO)
    return measure(truth, np.array(LIQUIDS) / 8, temperature=330.0, noise=NOISE, stated=True)


def pressures_alone(temperature=330.0):
    truth = mixture("nrtl", {"b12": -50.0, "b21": 690.0})
    return measure(truth, temperature=temperature, with_y=False, noise=NOISE)


def run(*datasets, **changes):
    """As a simulated run that was killed, with markup wherever a user can type."""
    time = np.arange(0.0, 3600, 2)
    trace = Trace(MARKUP, "temperature", time, 351 - 40 * np.exp(-time / 300), tolerance=0.05)
    budget = {"temperature": {"sensor": 0.03, "noise": 0.04}}
    study = Study(
        MARKUP,
        "run.still",
        datasets,
        simulated=True,
        status="interrupted",
        inputs={"plan": MARKUP},
        apparatus=(("thermometer", MARKUP),),
        chemicals=(("ethanol", MARKUP),),
        points=(PointHistory("point 1", 2800, 3500, lambda: [trace], budget, notes=(MARKUP,)),),
        log=((10.0, f"{MARKUP}\x07"),),
        raw=(Table("Readings", ("time/s", "value"), lambda: ((t, t / 2) for t in range(25))),),
    )
    return replace(study, **changes)
