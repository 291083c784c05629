"""Measure how many pairs each test across problems separates, and how often it is wrong.

    python comparisons/power.py [ARCHIVE]

It takes the archive of the suite core, or an archive file. A false alarm is a significant
difference, without correction, between two random halves of one algorithm's runs.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from arrayswarm.comparing import compare
from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.study.benchmark.archive import unpack

SPLITS = 100  # of each algorithm's runs


def part(entry: Entry, rows: np.ndarray) -> Entry:
    runs = [entry.runs[row] for row in rows]
    return replace(entry, runs=runs, scores=entry.scores[rows], violations=entry.violations[rows])


def main() -> None:
    results = unpack(Path(sys.argv[1]).read_bytes()) if sys.argv[1:] else compare(suite="core")
    ranks, rng = Contents(results).ranks, np.random.default_rng(0)
    records = [record for (a, b), record in ranks.records.items() if a < b]
    signs = inference.holm([inference.sign_test(one.wins, one.losses) for one in records])
    print(f"Of {len(records)} pairs, with Holm's correction:")
    print(f"  the signed-rank test separates {sum(one.significant for one in records)}")
    print(f"  the sign test separates {np.count_nonzero(signs < inference.ALPHA)}")

    alarms = []
    for label in ranks.labels * SPLITS:
        advantages = []
        for ranking in ranks.rankings:
            entry = ranking.by_label[label]
            halves = np.array_split(rng.permutation(len(entry.runs)), 2)
            first, second = (part(entry, rows) for rows in halves)
            advantages.append(first.advantage(second, ranking.resolution))
        alarms.append(inference.signed_rank_test(advantages).p < inference.ALPHA)
    print(f"False alarms of the signed-rank test: {np.mean(alarms):.1%} of {len(alarms):,} splits")


if __name__ == "__main__":
    main()
