"""Seeded random joints, over the whole range that the product accepts."""

import numpy as np

from weldsif import Butt, CoverPlate, Cruciform, Stub, TJoint, UnequalButt


def random_joint(seed, *, extras=False):
    rng = np.random.default_rng(seed)

    def log_uniform(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    while True:
        size = log_uniform(3, 200)
        kinds = [TJoint, Cruciform, Stub, Butt] if extras else [TJoint, Cruciform, Stub]
        kind = kinds[rng.integers(len(kinds))]
        keys = {
            "thickness": size,
            "angle": rng.choice([10, 85, *rng.uniform(10, 85, 6)]),
            "radius": size * rng.choice([0, log_uniform(1e-5, 0.5), log_uniform(0.01, 0.5)]),
        }
        if kind is Butt:
            keys |= {"width": size * log_uniform(0.1, 4), "sides": int(rng.integers(1, 3))}
        else:
            keys["attachment"] = size * log_uniform(0.03, 4)
            keys["height" if kind is Stub else "leg"] = size * log_uniform(0.02, 2)
        if kind in (TJoint, Stub) and rng.random() < 0.5:
            keys["span"] = size * log_uniform(2, 60)
        if extras:
            if rng.random() < 0.4:
                keys["groove_depth"] = size * log_uniform(0.002, 0.2)
                keys["groove_radius"] = size * log_uniform(0.003, 0.5)
            if "leg" in keys and rng.random() < 0.4:
                keys["convexity"] = keys["leg"] * rng.uniform(-0.15, 0.15)
            if kind is Cruciform and rng.random() < 0.4:
                keys["root"] = size * rng.choice([1, rng.uniform(0.05, 1)])
            keys["origin"] = "peak" if rng.random() < 0.3 else "toe"
        try:
            return kind(**keys)
        except ValueError:
            continue


def random_cover_or_step(seed):
    """A cover plate for an even seed, and an unequal butt weld for an odd one."""
    rng = np.random.default_rng(seed)

    def log_uniform(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    while True:
        size = log_uniform(3, 200)
        keys = {
            "thickness": size,
            "angle": rng.choice([10, 85, *rng.uniform(10, 85, 6)]),
            "radius": size * rng.choice([0, log_uniform(1e-5, 0.5), log_uniform(0.01, 0.5)]),
            "sides": int(rng.integers(1, 3)),
            "origin": "peak" if rng.random() < 0.2 else "toe",
        }
        if rng.random() < 0.3:
            keys["groove_depth"] = size * log_uniform(0.002, 0.2)
            keys["groove_radius"] = size * log_uniform(0.003, 0.5)
        if seed % 2:
            keys |= {
                "width": size * log_uniform(0.1, 4),
                "other_thickness": size * (1 + log_uniform(0.01, 4)),
                "alignment": rng.choice([0, 0.5, 1, rng.random()]),
                "taper": log_uniform(1, 20),
            }
        else:
            cover, length = size * log_uniform(0.1, 3), size * log_uniform(0.3, 100)
            leg = cover * rng.choice([1, rng.uniform(0.2, 1)]) / np.tan(np.radians(keys["angle"]))
            keys |= {
                "cover_thickness": cover,
                "cover_length": length,
                "leg": leg,
                "convexity": leg * rng.choice([0, rng.uniform(-0.15, 0.15)]),
                "penetration": length * rng.choice([0, 0, 0.5, rng.uniform(0, 0.5)]),
            }
        try:
            return (UnequalButt if seed % 2 else CoverPlate)(**keys)
        except ValueError:
            continue
