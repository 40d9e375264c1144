"""Data sets made from known constants."""

import numpy as np

from analysis import Dataset, Mixture, make_model

PAIR = ("ethanol", "water")
TRIO = ("acetone", "methanol", "water")


def mixture(model, parameters, names=PAIR, vapor="ideal"):
    liquid = make_model(model, names, parameters)
    return Mixture(liquid.compounds, liquid, vapor)


def binary(x1):
    x1 = np.asarray(x1, dtype=float)
    return np.stack([x1, 1 - x1], axis=-1)


def measure(
    truth, x=None, *, temperature=None, pressure=None, with_y=True, noise=None, seed=0, stated=False
):
    """`noise` holds standard deviations by "T" (K), "P" (Pa), "P%", "x" and "y"."""
    x = binary(np.linspace(0.04, 0.96, 15)) if x is None else np.asarray(x)
    point = truth.bubble_point(x, temperature=temperature, pressure=pressure)
    random, noise, count = np.random.default_rng(seed), noise or {}, len(x)
    u_t = np.full(count, noise.get("T", 0.0))
    u_p = np.hypot(noise.get("P", 0.0), noise.get("P%", 0.0) / 100 * point.pressure)
    mixed = x.max(axis=1, keepdims=True) < 1

    def blurred(fractions, u):
        size = fractions.shape[1]
        errors = random.normal(size=fractions.shape) * u * np.sqrt(size / (size - 1))
        moved = np.clip(fractions + mixed * (errors - errors.mean(axis=1, keepdims=True)), 0, 1)
        return moved / moved.sum(axis=1, keepdims=True)

    u_x, u_y = (np.full(x.shape, noise.get(name, 0.0)) for name in "xy")
    uncertainties = {"u_temperature": u_t, "u_pressure": u_p, "u_x": u_x, "u_y": u_y}
    return Dataset(
        tuple(compound.name for compound in truth.compounds),
        point.temperature + u_t * random.normal(size=count),
        point.pressure + u_p * random.normal(size=count),
        blurred(x, u_x),
        blurred(point.y, u_y) if with_y else None,
        "isobaric" if temperature is None else "isothermal",
        **(uncertainties if stated else {}),
    )
