from report.synthetic import study

from arrayswarm.report.contents import Contents

LOW, MIDDLE, HIGH = range(4), range(10, 14), range(20, 24)


def tables(outcomes, **problem):
    found = Contents(study(outcomes, **problem), focus="mine").tables
    return found["focus"][0], found["focus-medians"][0]


def shown(table):
    return [[cell.text for cell in row] for row in table.cells]


def test_each_problem_has_a_sign_and_each_algorithm_a_count():
    counts, medians = tables(
        {
            "p": {"a": HIGH, "mine": MIDDLE, "b": LOW},
            "q": {"a": HIGH, "mine": MIDDLE, "b": [10.001, 11.001, 12.001, 13.001]},
        }
    )
    assert shown(medians) == [
        ["p", "11.500", "21.500 +", "1.5000 -"],
        ["q", "11.500", "21.500 +", "11.501 ="],
        ["+/=/-", "", "2/0/0", "0/1/1"],
    ]
    # With four runs each p is 2 / 70, which the correction for two tests takes above 0.05.
    assert shown(counts) == [["a", "2/0/0", "0/2/0"], ["b", "0/1/1", "0/2/0"]]
    assert [row["sign b"] for row in medians.rows] == ["-", "="]


def test_runs_that_could_show_no_difference_are_not_counted_as_equal():
    outcomes = {
        "failed": {"mine": LOW, "a": ["boom"] * 4},
        "infeasible": {"mine": [(0, 1)] * 4, "a": [(0, 2)] * 4},
        "few": {"mine": LOW, "a": [20]},
        "absent": {"mine": LOW},
        "unfinished": {"mine": LOW, "a": HIGH},
    }
    counts, _ = tables(outcomes, missing=[("unfinished", "a", 4)])
    assert shown(counts) == [["a", "0/0/0", "0/0/0", "5"]]
