"""The binary swarm's step, worked out by arithmetic, and its code for other variables."""

import numpy as np
from pytest import approx

from arrayswarm.swarm.bpso import BPSO, BinarySwarm, GrayCode
from arrayswarm.swarm.core.points import Points
from arrayswarm.swarm.core.search import Task


def test_one_step():
    task = Task(np.zeros(6), np.ones(6), 100, np.random.default_rng(5), whole=True)
    x = np.array([[0.0, 1, 0, 1, 1, 0], [1, 1, 0, 0, 1, 1]])
    swarm = BinarySwarm(
        BPSO(c1=1.5, c2=3, max_speed=2), task, Points(x, np.array([[0, 2.0], [0, 1]]))
    )
    swarm.v[:], swarm.bits[0] = 0.5, 1 - x[0]
    r1, r2, r3 = np.random.default_rng(5).random((3, 2, 6))
    here = np.array([1 - x[0], x[1]])
    v = np.clip(0.5 + 1.5 * r1 * (x - here) + 3 * r2 * (x[1] - here), -2, 2)
    assert np.array_equal(swarm.ask(), r3 < 1 / (1 + np.exp(-v)))
    assert swarm.v == approx(v)


def test_neighbouring_steps_differ_in_one_bit():
    whole = np.array([False, True])
    code = GrayCode(Task(np.array([-3.0, 0]), np.array([12.0, 1]), 1, None, whole=whole), 4)
    x = np.c_[np.arange(-3.0, 13), np.ones(16)]
    bits = code.encode(x)
    assert bits.shape == (16, 5) and (np.abs(np.diff(bits, axis=0)).sum(axis=1) == 1).all()
    assert code.decode(bits) == approx(x)
