"""Random convex problems, and their optimum by cvxpy. They share no formula with the package."""

from typing import NamedTuple

import numpy as np
import reference

from arrayswarm import Region
from arrayswarm.pymoo import ComplexWeights

_EXCESS = 1.0002  # 0.002 dB


def draw(seed):
    """The keywords of `ComplexWeights`: any layout, element, scan, nulls, mask and coupling."""
    rng = np.random.default_rng(seed)

    def chance(share):
        return rng.random() < share

    planar = chance(0.4)
    if planar:
        rows, columns = np.indices(rng.integers(4, 7, 2)).reshape(2, -1)
        places = np.c_[columns + chance(0.3) * (rows % 2) / 2, rows] * rng.uniform(0.48, 0.62)
    else:
        places = np.arange(rng.integers(8, 25))[:, None] * rng.uniform(0.45, 0.62)
    places = places + chance(0.3) * rng.uniform(-0.06, 0.06, places.shape)
    theta = round(chance(0.6) * rng.uniform(-25, 25))
    half = np.degrees(np.arcsin(rng.uniform(1.05, 1.4) / (np.ptp(places, axis=0).min() + 0.5)))
    keywords = {
        "positions": places,
        "scan": (abs(theta), rng.choice([0, 45, 70])) if planar else theta,
        "main_lobe": round(2 * half, 1),
        "element": str(rng.choice(["isotropic", "isotropic", "cos", "dipole"])),
    }
    if real := chance(0.3):
        keywords |= {"phase": 0, "amplitude": (chance(0.5) * 0.3, 1)}
    if chance(0.25):
        apart = np.linalg.norm(places[:, None] - places, axis=2)
        keywords["coupling"] = 0.06 * np.exp(-2j * np.pi * apart) / (1 + 4 * apart**2)
    if chance(0.5):
        depth = -35 if real else -round(rng.uniform(40, 80))
        far = rng.uniform(55, 85, rng.integers(1, 3)).round()
        keywords["nulls"] = [(at, 200, depth) if planar else (-at, depth) for at in far]
    if chance(0.35):
        level = -round(rng.uniform(22, 27) if real or planar else rng.uniform(30, 45))
        keywords["mask"] = [Region(62, 80, upper=level, phi=(150, 190) if planar else None)]
        keywords["objectives"] = "psll_db"
    if chance(0.35):
        keywords["limits"] = {"efficiency": round(rng.uniform(0.5, 0.8), 2)}
    return keywords


class Optimum(NamedTuple):
    """Of the sidelobes beyond `main_lobe`, in dB."""

    on_samples: float  # no design is better at the samples that cvxpy saw
    everywhere: float  # its design, on a dense grid


class Plain:
    """A problem as dense matrices. Its mask is relative to the look direction: stricter."""

    def __init__(self, keywords):
        self.keywords, self.problem = keywords, ComplexWeights(**keywords)
        places = np.asarray(keywords["positions"])
        self.planar = places.shape[1] == 2
        self.x, self.y = places[:, 0], places[:, -1] * self.planar
        self.look = self.place(*np.resize([*np.ravel(keywords["scan"]), 0], 2))
        steering = np.exp(-2j * np.pi * (self.x * self.look.real + self.y * self.look.imag))
        self.currents = (np.eye(len(places)) - keywords.get("coupling", 0)) * steering

    @staticmethod
    def place(theta, phi=0):
        return np.sin(np.radians(theta)) * np.exp(1j * np.radians(phi))

    def rows(self, places):
        u, v = np.real(np.atleast_1d(places)), np.imag(np.atleast_1d(places))
        phasors = np.exp(2j * np.pi * (np.outer(u, self.x) + np.outer(v, self.y)))
        return reference.gain(self.keywords["element"], u, v)[:, None] * phasors @ self.currents

    def sidelobes(self):
        half = self.keywords["main_lobe"] / 2
        if not self.planar:
            ends = self.keywords["scan"] + np.array([-half, half])
            return self.place(
                np.r_[np.linspace(-90, ends[0], 3000), np.linspace(ends[1], 90, 3000)]
            )
        disc = self.place(np.linspace(0, 90, 200)[:, None], np.arange(0, 360, 0.6)).ravel()
        outline = self.look + self.place(half, np.arange(0, 360, 0.25))
        beyond = np.abs(disc - self.look) >= self.place(half).real
        return np.r_[disc[beyond], outline[np.abs(outline) <= 1], self._corners(half)]

    def _corners(self, half):
        """Where the main lobe's outline meets the horizon."""
        fine = self.look + self.place(half, np.arange(0, 360, 0.002))
        inside = np.abs(fine) <= 1
        return fine[inside & ~(np.roll(inside, 1) & np.roll(inside, -1))]

    def masked(self):
        (region,) = self.keywords["mask"]
        phi = np.linspace(*region.phi, 81) if self.planar else 0
        theta = np.linspace(region.start, region.stop, 50 if self.planar else 1000)
        return self.place(theta[:, None], phi).ravel(), 10 ** (region.upper / 20)

    def optimum(self):
        """Adds the worst directions until none is left out. None if the limits conflict."""
        import cvxpy

        keywords, count = self.keywords, len(self.x)
        weights = cvxpy.Variable(count, complex="phase" not in keywords)
        level, (look,) = cvxpy.Variable(), self.rows(self.look)
        held = [cvxpy.real(look * np.exp(-1j * np.angle(look.sum())) @ weights) == 1]
        if "phase" in keywords:
            held.append(weights >= keywords["amplitude"][0] * cvxpy.max(weights))
            held.append(weights >= 0)
        for *angles, depth in keywords.get("nulls", []):
            held.append(cvxpy.abs(self.rows(self.place(*angles)) @ weights) <= 10 ** (depth / 20))
        if "limits" in keywords:
            gain = reference.gain(keywords["element"], self.look.real, self.look.imag)
            most = (count * keywords["limits"]["efficiency"]) ** -0.5 / gain
            held.append(cvxpy.norm(self.currents @ weights) <= most)
        dense = [(self.rows(self.sidelobes()), level)]
        if "mask" in keywords:
            places, upper = self.masked()
            dense.append((self.rows(places) / upper, cvxpy.Constant(1.0)))
        used = [np.arange(0, len(rows), len(rows) // 150 | 1) for rows, _ in dense]
        while True:
            sampled = [
                cvxpy.abs(rows[some] @ weights) <= most
                for (rows, most), some in zip(dense, used, strict=True)
            ]
            cvxpy.Problem(cvxpy.Minimize(level), held + sampled).solve(solver="CLARABEL")
            if weights.value is None:
                return None
            excess = [np.abs(rows @ weights.value) / most.value for rows, most in dense]
            if max(one.max() for one in excess) < _EXCESS:
                true = level.value / abs(look @ weights.value)
                return Optimum(*20 * np.log10([true, true * excess[0].max()]))
            for k, one in enumerate(excess):
                (over,) = np.nonzero(one > _EXCESS)
                used[k] = np.r_[used[k], over[:: len(over) // 60 + 1], one.argmax()]

    def level(self, design):
        """Of a design's sidelobes beyond `main_lobe`, in dB."""
        turn = np.exp(2j * np.pi * (design.x * self.look.real + design.y * self.look.imag))
        field = np.abs(self.rows(np.r_[self.look, self.sidelobes()]) @ (design.weights * turn))
        return 20 * np.log10(field[1:].max() / field[0])
