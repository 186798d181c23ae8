"""Lengths of weld with known toes, drawn here from lines and arcs, and scanned in 3-D."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation


@dataclass(frozen=True)
class Weld:
    """Along y. Toe 1 is near x = 0, and the whole bead wanders sideways by `wander`."""

    kind: str = "butt"
    thickness: float = 16
    angle: float = 30
    radius: float = 1
    size: float = 7
    """Half a cap's width, or the length of a fillet's face."""
    plate: float = 15
    length: float = 20
    wander: float = 0
    wavelength: float = 40
    steepening: float = 0
    """Degrees added to the angle, from one end to the other."""

    def angle_at(self, y):
        return self.angle + self.steepening * (y / self.length - 0.5)

    def shift_at(self, y):
        return self.wander * np.sin(2 * np.pi * y / self.wavelength)

    def pieces(self, y):
        """(length, turn) of each, from toe 1 to the last toe or the scan's edge."""
        angle, right = np.radians(self.angle_at(y)), math.pi / 2
        half = [(self.radius * angle, angle)]
        if self.kind == "butt":
            half += [(self.size * angle / np.sin(angle), -angle)]
        else:
            half += [(self.size, 0), (0, right - angle), (self.thickness / 2, 0)]
            half += [(0, -right), (self.thickness / 2, 0)] if self.kind == "t" else []
        return half if self.kind == "fillet" else half + half[::-1]

    def girth(self, y):
        return sum(length for length, _ in self.pieces(y))

    def at(self, s, y):
        """The points at `s` along the surface from toe 1, and their normals."""
        section, slope, start, facing = np.minimum(s, 0) + 0j, 0.0, 0.0, 0.0
        for length, turn in self.pieces(y):
            run = np.clip(s - start, 0, length)
            bend = turn * run / np.maximum(length, 1e-12)
            section = section + run * np.sinc(bend / 2 / np.pi) * np.exp(1j * (slope + bend / 2))
            facing = np.where(s > start, slope + bend, facing)
            slope, start = slope + turn, start + length
        section = section + np.maximum(s - start, 0) + self.shift_at(y)
        normals = np.column_stack([-np.sin(facing), 0 * s, np.cos(facing)])
        return np.column_stack([section.real, y, section.imag]), normals

    def toes_at(self, y):
        y = np.full(2, float(y))
        toes = self.at(np.array([0, 1]) * self.girth(y), y)[0]
        return toes[:1] if self.kind == "fillet" else toes

    @property
    def span(self):
        beyond = 0 if self.kind == "fillet" else self.plate
        return -self.plate, float(self.girth(self.length / 2)) + beyond

    def cloud(self, spacing=0.15, noise=0.005, outliers=0.0, holes=(), seed=0):
        """Points at random. Each hole is (x, y, radius)."""
        random = np.random.default_rng(seed)
        count = int(np.ptp(self.span) * self.length / spacing**2)
        s, y = random.uniform(*self.span, count), random.uniform(0, self.length, count)
        points, normals = self.at(s, y)
        points += normals * random.normal(0, noise, (count, 1))
        for x, y, radius in holes:
            points = points[np.hypot(points[:, 0] - x, points[:, 1] - y) > radius]
        spikes, strays = random.choice(len(points), (2, int(outliers * len(points) / 2)))
        points[spikes] += random.normal(0, 1, (len(spikes), 3))
        points[strays] = random.uniform(points.min(0) - 5, points.max(0) + 5, (len(strays), 3))
        return points

    def grid(self, across=0.1, along=0.5, noise=0.005, seed=0):
        """Rows across the weld, and the triangles between them."""
        s, y = np.meshgrid(np.arange(*self.span, across), np.arange(0, self.length + 1e-9, along))
        points, normals = self.at(s.ravel(), y.ravel())
        points += normals * np.random.default_rng(seed).normal(0, noise, (s.size, 1))
        return points, triangles_of_grid(*s.shape)


def triangles_of_grid(rows, columns):
    first = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
    return (first + np.array([0, 1, columns + 1, 0, columns + 1, columns])).reshape(-1, 3)


def posed(points, seed):
    """Turned at random and moved far off. With no seed, as they are."""
    if seed is None:
        return points
    random = np.random.default_rng(seed)
    return Rotation.from_quat(random.normal(size=4)).apply(points) + random.uniform(-500, 500, 3)


def unposed(points, seed):
    origin, *axes = posed(np.vstack([np.zeros(3), np.eye(3)]), seed)
    return (points - origin) @ (axes - origin).T
