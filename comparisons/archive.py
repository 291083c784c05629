"""Make a suite's archive, and write its report to the folder that has the suite's name.

    python comparisons/archive.py core --jobs 2
    python comparisons/archive.py core --check

The runs go to study/archive, which git ignores. Run it again to resume. Each algorithm's file is
written as it ends. With --check, nothing is written: some archived algorithms run again from other
seeds, and are tested against the archive.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from summaries import HERE, publish, show_progress

from arrayswarm.comparing import compare, pack
from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.report.writing import write_report
from arrayswarm.study.benchmark.suites import Suite, get_suite
from arrayswarm.study.planning.suite import plan_study
from arrayswarm.study.running.execute import execute, runner
from arrayswarm.study.store import writing

PAPERS_SWARMS = ("pso", "pso-cf", "ilpso", "hpso", "hpsos", "apso", "fpso")
IN_BOTH = [
    *PAPERS_SWARMS,
    *("clpso", "pygmo-de", "pygmo-sga", "pygmo-cmaes", "pygmo-gwo", "scipy-slsqp"),
    *("lshade", "jso", "lsrtde", "bipop-cmaes", "random", "minimax"),
]
TUNED = {"pygmo-de": 30, "pygmo-sga": 120, "lshade": 60, "pso": 30}  # populations, by tuning.toml
TUNING = "Its population was chosen from 15, 30, 60 and 120, on eight cases outside the suite."
ALGORITHMS = {
    "core": [
        *IN_BOTH,
        *("bpso", "pymoo-de", "pymoo-ga", "pymoo-cmaes", "pygmo-sade"),
        *(f"{name}-tuned" for name in TUNED),
    ],
    "core-long": IN_BOTH,
    "fronts": [
        *("pymoo-nsga2", "pymoo-nsga3", "pymoo-moead", "pymoo-smsemoa", "pymoo-cmopso"),
        *("pygmo-nsga2", "pygmo-moead", "pygmo-nspso", "mopso", "random", "minimax"),
        *(f"{name}+decomposed" for name in (*PAPERS_SWARMS, "pygmo-cmaes", "lshade")),
    ],
}
SLOWEST = ("pymoo-moead", "pymoo-cmopso", "pymoo-smsemoa", "hpso+decomposed", "hpsos+decomposed")
STORE = HERE.parent / "study" / "archive"
# They cost little, and only one takes the informed start.
CHECKED = ["ilpso", "fpso"]
TABLES = ["ranks.md", "ranks-pairwise.md", "ranks-by-budget.md", "medians.md", "summary.md"]
FIGURES = {
    "core": ["critical-difference"],
    "core-long": ["critical-difference", "ranks-by-budget"],
    "fronts": ["ranks", "planar64-front.attainment-surface"],
}


def entry(label: str) -> dict:
    name = label.removesuffix("-tuned")
    options = {} if name == label else {"population": TUNED[name]}
    return {"name": name, "label": label, "options": options}


def runs_of(suite: Suite, label: str) -> int:
    return 15 if suite.name == "core-long" or label in SLOWEST else 25


def make(suite: Suite, label: str, store: Path, jobs: int) -> None:
    runs = runs_of(suite, label)
    study = plan_study(suite=suite.name, algorithms=entry(label), archive=False, runs=runs)
    with runner(study, jobs, None) as run_all, writing(store) as opened:  # it needs no report
        execute(study, opened, run_all, show_progress)
    file = Path(str(suite.folder)) / f"{label}.npz"
    pack(store, out=file, note=TUNING if label.endswith("-tuned") else "", force=True)
    print(f"Wrote {file}: {file.stat().st_size:,} bytes")


def report(suite: Suite) -> None:
    """The report is read back from the package, as a user's is."""
    shipped = compare(suite=suite.name)
    if shipped.notes:
        raise SystemExit(" ".join(shipped.notes))
    with tempfile.TemporaryDirectory() as folder:
        write_report(Contents(shipped), folder, figures="png")
        publish(Path(folder), suite.name, TABLES, FIGURES[suite.name])


def check(suite: Suite, algorithms: list[str], runs: int, jobs: int) -> None:
    options = {"runs": runs, "seed": suite.runs, "jobs": jobs, "progress": show_progress}
    results = compare(algorithms=list(map(entry, algorithms)), suite=suite.name, **options)
    if results.notes or results.failures:
        raise SystemExit(" ".join(results.notes) or f"a run failed: {results.failures[0].error}")
    tests = {}
    for ranking, *_ in rankings(results):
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
    parser.add_argument("suite", choices=ALGORITHMS)
    parser.add_argument("--check", action="store_true", help="test the archive by fresh runs")
    parser.add_argument("--store", type=Path, default=STORE)
    parser.add_argument("--algorithms", nargs="*", help="only these; with none, only the report")
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    suite = get_suite(given.suite)
    if given.check:
        usual = [f"{name}+decomposed" for name in CHECKED] if suite.name == "fronts" else CHECKED
        check(suite, given.algorithms or usual, runs_of(suite, usual[0]), given.jobs)
        return
    for label in ALGORITHMS[suite.name] if given.algorithms is None else given.algorithms:
        make(suite, label, given.store / suite.name / label, given.jobs)
    report(suite)


if __name__ == "__main__":
    main()
