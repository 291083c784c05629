"""Keywords, bounds and budgets that cannot be used."""

import dataclasses

import numpy as np
import pytest

from arrayswarm import InputError
from arrayswarm.swarm.catalog import get_settings


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("ilspo", {}, "did you mean 'ilpso'"),
        ("pso", {"inertai": 0.5}, "did you mean 'inertia'"),
        ("pso", {"walls": "reflect"}, "did you mean 'reflecting'"),
        ("pso", {"population": 1}, "population must be at least 2"),
        ("pso", {"c1": np.nan}, "c1 must be a finite number"),
        ("pso", {"inertia": (0.9, 0.6, 0.4)}, "inertia must be a pair"),
        ("pso", {"inertia": "constriction"}, "above 4"),
        ("pso", {"max_speed": 0}, "max_speed must be above 0"),
        ("pso", {"neighbours": 3}, "must be even"),
        ("pso", {"synchronous": "no"}, "true or false"),
        ("ilpso", {"runs": 0}, "runs must be at least 1"),
        ("hpsos", {"launch": np.inf}, "launch must be a finite number"),
        ("apso", {"patience": 1.5}, "patience must be a whole number"),
        ("fpso", {"inertia": 0.5}, "inertia must be a pair"),
        ("mopso", {"mutation": 2}, "mutation must be at most 1"),
    ],
)
def test_bad_keywords(name, options, message):
    with pytest.raises(InputError, match=message):
        get_settings(name, **options)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lower": None, "upper": None}, "needs bounds"),
        ({"upper": [1, np.inf]}, "variable 1 has 0.0 to inf"),
        ({"upper": [np.nan, 1]}, "variable 0"),
        ({"upper": [-1, 1]}, "in order"),
        ({"budget": 59}, "59 is below the population of 60"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"swarm": [[0, 0]]}, "at least 2 points"),
        ({"swarm": [[0, 0], [np.nan, 0]]}, "NaN"),
    ],
)
def test_bad_beginnings(given, message):
    usual = {"lower": [0, 0], "upper": [1, 1], "budget": 100, "seed": 0}
    with pytest.raises(InputError, match=message):
        get_settings("pso").begin(**usual | given)


def test_a_wrong_answer_loses_nothing():
    search = get_settings("pso").begin([0], [1], budget=100, seed=0)
    asked = search.ask(5)
    with pytest.raises(InputError, match="each of the 5 points"):
        search.tell(np.zeros((4, 1)))
    np.testing.assert_array_equal(search.ask(5), asked)
    assert search.spent == 0


def test_settings_are_frozen_and_plain():
    settings = get_settings("pso", inertia=[1, 0.5], population=1e2)
    assert "population=100," in repr(settings) and "inertia=(1.0, 0.5)," in repr(settings)
    with pytest.raises(dataclasses.FrozenInstanceError):
        settings.c1 = 1
