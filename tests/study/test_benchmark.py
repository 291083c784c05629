"""The suites and the archive that are released."""

import hashlib
import json
import sys
from collections import Counter

import numpy as np
import pytest

from arrayswarm.comparing import compare
from arrayswarm.problems.cases import CASES
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.study.benchmark.suites import SUITES, get_suite
from arrayswarm.study.planning.problems import resolve

CORE = get_suite("core")
ALGORITHMS = {
    *("pso", "pso-cf", "ilpso", "hpso", "hpsos", "apso", "fpso", "bpso", "random", "minimax"),
    *("pymoo-de", "pymoo-ga", "pymoo-cmaes", "pygmo-de", "pygmo-sga", "pygmo-cmaes", "pygmo-sade"),
}
# Never change one of these. Add the next version of the suite instead.
RELEASED = {"core-v1": "0ef5a747a09e", "papers-v1": "13bc21a09813", "fronts-v1": "fe1115fa6523"}


@pytest.fixture(scope="module")
def shipped():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "pygmo", None)  # as if it were not installed
        return compare(suite="core")


def test_a_released_suite_never_changes():
    def digest(suite):
        return hashlib.sha256(json.dumps([suite.runs, suite.budgets]).encode()).hexdigest()[:12]

    assert {suite.full_name: digest(suite) for suite in SUITES.values()} == RELEASED


def test_the_suites_follow_their_rules(shipped):
    papers = {case.name: case.budget for case in CASES.values() if case.paper}
    assert get_suite("papers").budgets == papers
    for fact in ("family", "paper"):
        everywhere = {getattr(case, fact) for case in CASES.values()}
        assert {getattr(CASES[name], fact) for name in CORE.budgets} == everywhere
    for problem in shipped.problems:
        assert problem.budget == min(1000 * problem.n_var, 10_000) / (2 if problem.coupling else 1)


def test_on_no_case_do_most_algorithms_tie(shipped):
    for (ranking,) in rankings(shipped):
        medians = np.array([entry.median for entry in ranking.entries])
        ties = inference.outcomes(medians, medians, ranking.resolution) == 0
        assert ties.sum(axis=1).max() < len(medians) / 2, ranking.problem.label


def test_the_archive_is_small_and_matches_today_s_cases(shipped):
    assert len(CORE.archive.read_bytes()) < 5_000_000
    assert not shipped.notes and {run.problem for run in shipped.runs} == set(CORE.budgets)
    assert {one.label for one in shipped.algorithms if one.archived} == ALGORITHMS


def test_the_archive_is_complete(shipped):
    spent = [run for run in shipped.runs if run.evaluations == CORE.budgets[run.problem]]
    expected = {(case, label): 25 for case in CORE.budgets for label in ALGORITHMS}
    assert Counter(run.key[:2] for run in spent) == expected


@pytest.mark.parametrize("case", CORE.budgets)
def test_stored_points_give_their_stored_values(shipped, case):
    runs = [run for run in shipped.runs if run.problem == case and run.x is not None]
    values, _ = resolve(case, {}, case)[0].evaluate(np.array([run.x for run in runs]))
    assert len(runs) == len(ALGORITHMS)
    assert values[:, 0] == pytest.approx([run.best for run in runs], rel=1e-6, abs=1e-6)


def test_archived_runs_repeat(shipped):
    stored = {run.key: run for run in shipped.runs}
    case = "linear32-psll"
    for run in compare(case, ["pso", "random"], budget=CORE.budgets[case], runs=2).runs:
        assert run.best == pytest.approx(stored[run.key].best, abs=1e-6)
        assert run.settings["name"] == stored[run.key].settings["name"]


def test_what_the_manual_claims_of_the_archive(shipped):
    """The figures of docs/choosing.md and of the README."""
    every = [ranking for (ranking,) in rankings(shipped)]
    swarms = {"pso", "pso-cf", "ilpso", "hpso", "hpsos", "apso", "fpso"}
    beats = {
        ranking.problem.label: {
            (first.label, second.label)
            for (first, second), test in ranking.differences.items()
            if test.p_holm < 0.05 and test.lead > 0
        }
        for ranking in every
    }

    def cases(winners, losers, how=all):
        pairs = [(a, b) for a in winners for b in losers if a != b]
        return {case for case, won in beats.items() if how(pair in won for pair in pairs)}

    assert sum(ranking.by_label["minimax"] in ranking.best for ranking in every) == 15
    assert len(cases(["minimax"], ALGORITHMS)) == 12
    assert sum(loser == "minimax" for _, loser in beats["thinned200"]) == 6
    assert min(len(cases(["pymoo-cmaes"], [swarm])) for swarm in swarms) == 10
    assert len(cases(["pymoo-cmaes"], swarms)) == 7
    assert cases(swarms, ["pymoo-cmaes"], any) == {"jammers10-positions", "cec2011-p10"}
    assert [len(cases(swarms, [hybrid], any)) for hybrid in ("hpsos", "hpso")] == [4, 3]
    assert cases(["fpso"], swarms) == {"linear32-null", "jammers10-positions", "sparse132"}
    assert cases(["random"], ["fpso"]) == {"thinned200", "thinned20x10"}
    with_nulls = {"jammers10-fit1", "jammers10-positions"}
    assert cases(swarms, ["pymoo-de", "pygmo-de", "pygmo-sade"]) >= with_nulls
    assert not cases(["apso", "pso"], ["apso", "pso"], any)
