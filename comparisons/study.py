"""Run the study in fronts.toml, and write its summary to the folder of the same name.

    python comparisons/study.py fronts

The store and the full report go to study/NAME, which git ignores. Run it again to resume.
"""

import argparse
from pathlib import Path

from summaries import HERE, publish, show_progress

from arrayswarm.comparing import compare
from arrayswarm.report.contents import Contents
from arrayswarm.report.writing import write_report

TABLES = ["summary.md", "summary.csv", "medians.md", "ranks.md"]
FIGURES = {
    "fronts": [
        "taper20-front.attainment-1-2",
        "linear32-front.attainment-1-2",
        "planar64-front.hypervolume",
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", choices=FIGURES)
    parser.add_argument("--store", type=Path, help="another folder for the store")
    parser.add_argument("--algorithms", nargs="+", help="run only these")
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    store = given.store or HERE.parent / "study" / given.name

    results = compare(
        HERE / f"{given.name}.toml",
        given.algorithms,
        out=store,
        jobs=given.jobs,
        progress=show_progress,
    )
    write_report(Contents(results), store, figures="png")
    publish(store, given.name, TABLES, FIGURES[given.name])
    if results.failures:
        raise SystemExit(f"{len(results.failures)} runs failed; see {store / 'report.html'}")


if __name__ == "__main__":
    main()
