"""The hooks of a variant, each against one step worked out by arithmetic."""

import numpy as np
import pytest
from swarm.drivers import run

import arrayswarm
from arrayswarm import InputError
from arrayswarm.swarm import BPSO, CLPSO, HPSO, PSO, variant
from arrayswarm.swarm.core import simplex

SWARM = [[0.0], [4.0], [-8.0]]


def batches_of(algorithm, budget):
    return [b.ravel().tolist() for b in run(algorithm, np.abs, [-10], [10], budget, swarm=SWARM)[0]]


@pytest.mark.parametrize(("walls", "last"), [("absorbing", -10), ("reflecting", -4)])
def test_a_position_is_free_of_the_speed_limit_but_not_of_the_walls(walls, last):
    @variant
    class Doubling(PSO):
        def update_position(self, swarm, rows):
            return 2 * swarm.x[rows]

    assert batches_of(Doubling(walls=walls, max_speed=0.01), 6)[1] == [0, 8, last]


@pytest.mark.parametrize("keywords", [{}, {"synchronous": False}, {"walls": "invisible"}])
def test_after_sweep_follows_each_sweep_once(keywords):
    events = []

    @variant
    class Logging(PSO):
        def before_sweep(self, swarm):
            super().before_sweep(swarm)
            events.append("before")

        def after_sweep(self, swarm):
            inside = np.isfinite(swarm.values)
            assert (swarm.values == np.abs(swarm.x[:, 0]))[inside].all()
            events.append("after")

    options = keywords | {"max_speed": 1, "inertia": 1}
    assert batches_of(Logging(**options), 60) == batches_of(PSO(**options), 60)
    assert len(events) >= 38 and events == (["before", "after"] * len(events))[: len(events)]


def test_a_proposal_is_paid_for_and_kept_only_if_it_is_better():
    @variant
    class Mirroring(PSO):
        def update_position(self, swarm, rows):
            return swarm.x[rows]

        def after_sweep(self, swarm):
            swarm.propose([1, 2], [[-5], [3]])

    assert batches_of(Mirroring(), 11) == [[0, 4, -8], [0, 4, -8], [-5, 3], [0, 4, 3]]


@pytest.mark.parametrize("name", ["update_positions", "updateVelocity", "after_step", "_prepare"])
def test_a_near_miss_of_a_hooks_name_is_refused(name):
    with pytest.raises(InputError, match=f"{name} would never be called; did you mean"):
        variant(type("Mine", (PSO,), {name: lambda self, swarm: None, "__module__": "mine"}))()


def test_a_helper_with_such_a_name_is_not():
    @variant
    class Helped(PSO):
        def update_velocity(self, swarm, rows):
            return self.update_velocities(self.update_position(swarm.v[rows]))

        def update_velocities(self, v):
            return v

        def update_position(self, v):
            return 0 * v + 1

    assert batches_of(Helped(), 6)[1] == [1, 5, -7]


def test_a_hook_that_the_variant_calls_itself_is_not_called_twice():
    calls = []

    @variant
    class Earlier(PSO):
        def before_sweep(self, swarm):
            self.after_sweep(swarm)

        def after_sweep(self, swarm):
            calls.append(swarm.spent)

    batches_of(Earlier(), 9)
    assert calls == [3, 6]


def test_a_hook_with_other_arguments_is_refused():
    class Mine(PSO):
        def update_position(self, swarm): ...

    with pytest.raises(InputError, match=r"must take \(self, swarm, rows\)"):
        Mine()


def test_a_hook_on_a_swarm_that_has_none_is_refused():
    class Mine(BPSO):
        def after_sweep(self, swarm): ...

    with pytest.raises(InputError, match="hooks need a subclass of PSO"):
        Mine()


def test_a_variant_of_a_hosts_class_is_told_the_class_to_use():
    with pytest.raises(InputError, match=r"extends arrayswarm\.swarm\.ILPSO"):
        variant(type("Mine", (arrayswarm.pymoo.ILPSO,), {}))


def test_inertia_may_be_set_to_a_number_and_its_shape_is_explained():
    @variant
    class Constant(PSO):
        def before_sweep(self, swarm):
            super().before_sweep(swarm)
            swarm.inertia = 0.7

    @variant
    class Mistaken(PSO):
        def update_velocity(self, swarm, rows):
            return swarm.inertia * swarm.v[rows]

    assert batches_of(Constant(), 30) == batches_of(PSO(inertia=0.7), 30)
    with pytest.raises(InputError, match=r"swarm\.inertia\[rows, None\]"):
        run(Mistaken(population=5), lambda X: X[:, :1], [0, 0], [1, 1], 20)


@pytest.mark.parametrize("vertices", ["positions", "bests"])
def test_the_simplex_is_built_from_the_present_positions(vertices, monkeypatch):
    given, begin = [], simplex.Simplex.__init__

    def noting(self, task, points):
        given.append({*points.x.ravel()})
        begin(self, task, points)

    monkeypatch.setattr(simplex.Simplex, "__init__", noting)
    first, *moves = batches_of(HPSO(launch=1, vertices=vertices), 7)
    present = [move[0] for move in moves[:3]]
    bests = {min(pair, key=abs) for pair in zip(first, present, strict=True)}
    assert given == [bests if vertices == "bests" else {*present, 0}] and bests != {*present, 0}


def test_clpso_pulls_each_variable_towards_its_exemplar_alone():
    search = CLPSO(inertia=0.5).begin([-9] * 4, [9] * 4, budget=400, seed=0)
    search.tell((search.ask(40) ** 2).sum(axis=1, keepdims=True))
    swarm = search._strategy
    x, v = swarm.x.copy(), swarm.v.copy()
    search.ask(40)
    assert (swarm.exemplars != np.arange(40)[:, None]).any(axis=1).all()
    assert swarm.chances[[0, -1]] == pytest.approx([0.05, 0.5])
    for i, j in np.ndindex(x.shape):
        step = 0.5 * v[i, j] + 1.49445 * swarm.r1[i, j] * (x[swarm.exemplars[i, j], j] - x[i, j])
        assert swarm.x[i, j] == pytest.approx(x[i, j] + np.clip(step, -3.6, 3.6))
