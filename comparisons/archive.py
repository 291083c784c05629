"""Make the archive of the suite core, and write its report to the folder headline.

    python comparisons/archive.py --jobs 2
    python comparisons/archive.py --check

The runs go to study/archive, which git ignores. Run it again to resume. With --check, nothing is
written: some archived algorithms run again from other seeds, and are tested against the archive.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from summaries import HERE, publish, show_progress

from arrayswarm.comparing import compare
from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.report.writing import write_report
from arrayswarm.study.benchmark.archive import pack
from arrayswarm.study.benchmark.suites import get_suite
from arrayswarm.study.planning.problems import resolve
from arrayswarm.study.provenance.changes import same_values
from arrayswarm.study.records import Results

SUITE = get_suite("core")
ALGORITHMS = [
    *("pso", "pso-cf", "ilpso", "hpso", "hpsos", "apso", "fpso", "bpso"),
    *("pymoo-de", "pymoo-ga", "pymoo-cmaes", "pygmo-de", "pygmo-sga", "pygmo-cmaes", "pygmo-sade"),
    *("random", "minimax"),
]
CHECKED = ["ilpso", "fpso"]  # they cost little, and only one takes the informed start
TABLES = ["ranks.md", "ranks-pairwise.md", "medians.md", "summary.md", "pairwise.md"]
FIGURES = ["ranks", "runtimes", "linear32-psll.convergence"]


def make(store: Path, algorithms: list[str], jobs: int) -> None:
    results = compare(
        algorithms=algorithms,
        suite=SUITE.name,
        archive=False,
        out=store,
        jobs=jobs,
        progress=show_progress,
    )
    if lacking := unfinished(results):
        raise SystemExit(f"Nothing was packed: {store} lacks runs of {', '.join(lacking)}")
    if stale := outdated(results):
        raise SystemExit(f"Nothing was packed: stored results no longer hold on {', '.join(stale)}")
    write_archive(results)


def unfinished(results: Results) -> list[str]:
    """The algorithms that lack a run on a case that they can take."""
    done = {run.key for run in results.runs if run.error is None}
    declined = {one[:2] for one in results.declined}
    return [
        label
        for label in ALGORITHMS
        if any(
            (case, label, seed) not in done and (case, label) not in declined
            for case in SUITE.budgets
            for seed in range(SUITE.runs)
        )
    ]


def outdated(results: Results) -> list[str]:
    """The cases on which some run's best point no longer gives its stored value.

    The fingerprints are taken today, but a resumed store's runs may be older.
    """
    found = []
    for case in SUITE.budgets:
        runs = [run for run in results.runs if run.problem == case]
        values, _ = resolve(case, {}, case)[0].evaluate(np.array([run.x for run in runs]))
        if not same_values([run.best for run in runs], values[:, 0].tolist()):
            found.append(case)
    return found


def write_archive(results: Results) -> None:
    """Pack the runs into the package. The headline is read back from there, as a user's is."""
    size = Path(str(SUITE.archive)).write_bytes(pack(results))
    print(f"Wrote {SUITE.archive}: {len(results.runs):,} runs in {size:,} bytes")
    shipped = compare(suite=SUITE.name)
    if shipped.notes:
        raise SystemExit(" ".join(shipped.notes))
    with tempfile.TemporaryDirectory() as report:
        write_report(Contents(shipped), report, figures="png")
        publish(Path(report), "headline", TABLES, FIGURES)


def check(algorithms: list[str], jobs: int) -> None:
    results = compare(
        algorithms=algorithms, suite=SUITE.name, seed=SUITE.runs, jobs=jobs, progress=show_progress
    )
    if results.notes or results.failures:
        raise SystemExit(" ".join(results.notes) or f"a run failed: {results.failures[0].error}")
    tests = {}
    for (ranking,) in rankings(results):
        for label in algorithms:
            fresh, archived = ranking.by_label[label], ranking.by_label[f"{label} (archived)"]
            where = ranking.problem.label, label
            tests[*where, "values"] = fresh.scores, archived.scores, ranking.resolution
            if fresh.violations.any() or archived.violations.any():  # their values all tie
                tests[*where, "violations"] = fresh.violations, archived.violations, 0.0
    raw = [inference.rank_test(*samples) for samples in tests.values()]
    corrected = inference.holm(raw)
    print(f"{'Case':22}{'Algorithm':13}{'Medians of':11}{'Fresh':>10}{'Archived':>10}  p     Holm")
    for (key, samples), p, p_holm in zip(tests.items(), raw, corrected, strict=True):
        medians = [float(inference.quantile(sample, 0.5)) for sample in samples[:2]]
        print("{:22}{:13}{:11}{:10.4g}{:10.4g}  {:.3f} {:.3f}".format(*key, *medians, p, p_holm))
    if differing := np.count_nonzero(corrected < inference.ALPHA):
        raise SystemExit(f"The fresh runs differ from the archive in {differing} of these tests.")
    print(f"None of the {len(raw)} tests finds a difference after Holm's correction.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--check", action="store_true", help="test the archive by fresh runs")
    parser.add_argument("--store", type=Path, default=HERE.parent / "study" / "archive")
    parser.add_argument("--algorithms", nargs="+", choices=ALGORITHMS, help="run only these")
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    if given.check:
        check(given.algorithms or CHECKED, given.jobs)
    else:
        make(given.store, given.algorithms or ALGORITHMS, given.jobs)


if __name__ == "__main__":
    main()
