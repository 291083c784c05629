"""The suites and the archives that are released."""

import functools
import hashlib
import json
import sys
from collections import Counter

import numpy as np
import pytest

from arrayswarm import compare
from arrayswarm.problems.cases import CASES
from arrayswarm.report.contents import Contents
from arrayswarm.report.notes import twins
from arrayswarm.report.statistics import inference
from arrayswarm.study.benchmark.suites import SUITES, get_suite
from arrayswarm.study.planning.problems import resolve

CORE, LONG = get_suite("core"), get_suite("core-long")
SWARMS = {"pso", "pso-cf", "ilpso", "hpso", "hpsos", "apso", "fpso"}
IN_BOTH = SWARMS | {
    *("clpso", "pygmo-gwo", "pygmo-de", "pygmo-sga", "pygmo-cmaes", "scipy-slsqp"),
    *("lshade", "jso", "lsrtde", "bipop-cmaes", "random", "minimax"),
}
ONLY_IN_CORE = {"bpso", "pymoo-de", "pymoo-ga", "pymoo-cmaes", "pygmo-sade"}
ONLY_IN_CORE |= {f"{name}-tuned" for name in ("pygmo-de", "pygmo-sga", "lshade", "pso")}
ARCHIVED = {"core": (IN_BOTH | ONLY_IN_CORE, 25), "core-long": (IN_BOTH, 15)}
# Never change one of these. Add the next version of the suite instead.
RELEASED = {"core-v1": "0ef5a747a09e", "papers-v1": "13bc21a09813", "fronts-v1": "fe1115fa6523"}
RELEASED |= {"core-long-v1": "4ac8c82a07fd", "fronts-v2": "a00ae441aefd"}
pytestmark = pytest.mark.slow
each_suite = pytest.mark.parametrize("suite", ARCHIVED)


@functools.cache
def shipped(suite):
    with pytest.MonkeyPatch.context() as patch:
        for library in ("pygmo", "minionpy"):
            patch.setitem(sys.modules, library, None)  # as if it were not installed
        return Contents(compare(suite=suite))


def median(suite, case, label):
    (ranking,) = (one for one in shipped(suite).leading if one.problem.label == case)
    return ranking.by_label[label].median


def test_a_released_suite_never_changes():
    def digest(suite):
        return hashlib.sha256(json.dumps([suite.runs, suite.budgets]).encode()).hexdigest()[:12]

    assert {suite.full_name: digest(suite) for suite in SUITES.values()} == RELEASED


def test_the_suites_follow_their_rules():
    papers = {case.name: case.budget for case in CASES.values() if case.paper}
    assert get_suite("papers").budgets == papers
    for fact in ("family", "paper"):
        everywhere = {getattr(case, fact) for case in CASES.values()}
        assert {getattr(CASES[name], fact) for name in CORE.budgets} == everywhere
    for problem in shipped("core").results.problems:
        assert problem.budget == min(1000 * problem.n_var, 10_000) / (2 if problem.coupling else 1)
        assert LONG.budgets[problem.label] == (20_000 if problem.coupling else 100_000)


def test_on_no_case_of_core_do_most_algorithms_tie():
    for ranking in shipped("core").leading:
        medians = np.array([entry.median for entry in ranking.entries])
        ties = inference.outcomes(medians, medians, ranking.resolution) == 0
        assert ties.sum(axis=1).max() < len(medians) / 2, ranking.problem.label


def test_the_archives_are_small():
    files = [packed for suite in SUITES.values() for packed in suite.archives().values()]
    assert sum(map(len, files)) < 20_000_000


@each_suite
def test_an_archive_is_complete_and_matches_today_s_cases(suite):
    results, (labels, runs) = shipped(suite).results, ARCHIVED[suite]
    budgets = get_suite(suite).budgets
    assert not results.notes and get_suite(suite).archives().keys() == labels
    spent = [run for run in results.runs if run.evaluations == budgets[run.problem]]
    expected = {(case, label): runs for case in budgets for label in labels}
    assert Counter(run.key[:2] for run in spent) == expected


@each_suite
@pytest.mark.parametrize("case", CORE.budgets)
def test_stored_points_give_their_stored_values(suite, case):
    runs = [run for run in shipped(suite).results.runs if run.problem == case and run.x is not None]
    values, _ = resolve(case, {}, case)[0].evaluate(np.array([run.x for run in runs]))
    assert len(runs) == len(ARCHIVED[suite][0])
    assert values[:, 0] == pytest.approx([run.best for run in runs], rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("suite", "algorithms"),
    [("core", ["pso", "random", "hpso", "fpso", "clpso"]), ("core-long", ["random"])],
)
def test_archived_runs_repeat(suite, algorithms):
    stored, case = {run.key: run for run in shipped(suite).results.runs}, "linear32-psll"
    for run in compare(case, algorithms, budget=get_suite(suite).budgets[case], runs=2).runs:
        assert run.best == pytest.approx(stored[run.key].best, abs=1e-6)
        assert run.settings == stored[run.key].settings


def test_what_the_manual_claims_of_core():
    """The figures of docs/choosing.md and of the README."""
    ranks = shipped("core").ranks
    assert ranks.labels[:5] == [
        "minimax",
        "pymoo-cmaes",
        "pygmo-cmaes",
        "lshade-tuned",
        "bipop-cmaes",
    ]
    assert (ranks.first_places("minimax"), len(ranks.beaten)) == (16, 27)
    for label in ("pymoo-cmaes", "pygmo-cmaes"):
        assert SWARMS - {*ranks.beaten_by(label)} == {"fpso"}
    assert not any(SWARMS & {*ranks.beaten_by(label)} for label in SWARMS)
    assert [label for label in ranks.labels if label in SWARMS][:2] == ["hpsos", "hpso"]
    helped = {label for label in ranks.labels if f"{label}-tuned" in ranks.beating(label)}
    assert helped == {"lshade", "pygmo-de"}
    assert [
        ranks.labels.index(label) + 1 for label in ("lshade", "pygmo-de", "pygmo-de-tuned")
    ] == [15, 25, 6]
    on_nulls = [median("core", "jammers10-fit1", one) for one in ("pygmo-de", "pygmo-de-tuned")]
    assert on_nulls == pytest.approx([16.25, 1.76], abs=0.005)
    assert "368 of 400" in twins(ranks.rankings)[0]
    for case in ("thinned200", "thinned20x10"):
        assert median("core", case, "fpso") > median("core", case, "random")


def test_what_the_manual_claims_of_core_long():
    ranks = shipped("core-long").ranks
    leaders = ["minimax", "pygmo-cmaes", "lsrtde", "jso", "bipop-cmaes", "lshade", "pygmo-de"]
    assert ranks.labels[:7] == leaders
    assert (ranks.first_places("minimax"), len(ranks.beaten)) == (16, 14)
    assert {*ranks.beaten_by("pygmo-cmaes")} >= SWARMS
    assert 2 * sum(len(SWARMS & {*ranks.beaten_by(one)}) for one in leaders[2:]) < 5 * len(SWARMS)
    assert next(label for label in ranks.labels if label in SWARMS) == "ilpso"
    assert SWARMS & {*ranks.beaten_by("ilpso")} == {"pso", "pso-cf", "apso"}


def test_what_the_manual_claims_of_fronts():
    contents, cmaes = shipped("fronts"), "pygmo-cmaes+decomposed"
    ranks = contents.ranks

    def beats(first, second):
        pairs = ((one, one.by_label[first], one.by_label[second]) for one in contents.leading)
        return np.array([one.differences[a, b].better for one, a, b in pairs])

    assert ranks.labels[:2] == ["minimax", cmaes] and ranks.first_places("minimax") == 9
    assert np.all([beats("minimax", other) for other in ranks.labels[1:]], axis=0).sum() == 8
    assert min(beats(cmaes, other).sum() for other in ranks.labels[2:]) == 7
    assert {label.removesuffix("+decomposed") for label in ranks.labels[2:8]} < SWARMS
    assert ranks.labels[8] == "pygmo-moead"
    rivals = "mopso", "pymoo-nsga2", "pygmo-nsga2"
    assert [beats("pso+decomposed", other).sum() for other in rivals] == [8, 7, 7]
    (nulls,) = (one for one in contents.leading if one.problem.label == "nulls16-front")
    assert nulls.entries[1].median > nulls.targets.best / 2


FRONTS = get_suite("fronts")
ON_FRONTS = {f"{name}+decomposed" for name in (*SWARMS, "pygmo-cmaes", "lshade")} | {
    *("pymoo-nsga2", "pymoo-nsga3", "pymoo-moead", "pymoo-smsemoa", "pymoo-cmopso"),
    *("pygmo-nsga2", "pygmo-moead", "pygmo-nspso", "mopso", "random", "minimax"),
}


def test_the_archive_of_fronts_is_complete_and_matches_today_s_cases():
    results = shipped("fronts").results
    assert not results.notes and FRONTS.archives().keys() == ON_FRONTS
    counts = Counter(run.key[:2] for run in results.runs if run.evaluations == 20_000)
    assert Counter(counts.values()) == {25: 15 * len(FRONTS.budgets), 15: 5 * len(FRONTS.budgets)}


@pytest.mark.parametrize("case", FRONTS.budgets)
def test_archived_fronts_hold_and_none_beats_its_reference(case):
    (ranking,) = (one for one in shipped("fronts").leading if one.problem.label == case)
    scale, runs = ranking.yardstick.indicators, ranking.yardstick.runs
    assert ranking.is_traced
    volumes = np.nan_to_num([run.metrics["hypervolume"] for run in runs])
    assert volumes.max() <= scale.hypervolume(scale.best_front)
    thinned = np.array([scale.hypervolume(run.front) for run in runs])
    assert (thinned <= volumes + 1e-12).all() and (thinned > volumes - 0.03).all()
    kept = [run for run in runs if run.front_x is not None]
    F, G = resolve(case, {}, case)[0].evaluate(np.vstack([run.front_x[::10] for run in kept]))
    assert len(kept) == len(ON_FRONTS) and (G <= 1e-9).all()
    assert pytest.approx(np.vstack([run.front[::10] for run in kept]), abs=1e-4) == F


def test_archived_fronts_repeat():
    stored = {run.key: run for run in shipped("fronts").results.runs}
    ilpso, mopso = compare(
        "taper20-front", ["ilpso+decomposed", "mopso"], budget=20_000, runs=1
    ).runs
    assert ilpso.trace[-1, 1] == pytest.approx(stored[ilpso.key].metrics["hypervolume"], abs=1e-6)
    # The last digit of a value can decide a dominance, so two runs of MOPSO part after a while.
    early = mopso.trace[:, 0] <= 2000
    assert mopso.trace[early, 1] == pytest.approx(stored[mopso.key].trace[early, 1], abs=1e-4)
    assert np.ptp(mopso.trace[early, 1]) > 0.1
