"""Whatever a file holds, a reader gives a result or an error that names the file."""

import random

import pytest

from arrayswarm import Design, InputError, load_problem, read_element, read_mask
from arrayswarm.families.template import problem_text
from arrayswarm.problems.cases import CASES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")

GRID = [(theta, phi) for phi in (0, 60, 120) for theta in range(-90, 91, 45)]
SAMPLES = [
    (Design.load, "x_mm,y_mm,amplitude,phase_deg,freq_ghz\n0,0,1,0,9\n15.5,3,0.5,-90,9\n"),
    (Design.load, "Title\nx;amp [dB];phase\n0,5;-3;10\n1,5;0;20\n"),
    (read_element, "theta,field\n-90,0\n-45,0.7\n0,1\n45,0.7\n90,0\n"),
    (
        read_element,
        '"Freq [GHz]","Theta [deg]","Phi [deg]","dB(GainTotal) []"\n'
        + "".join(f"9,{t},{p},-1.5\n" for t, p in GRID),
    ),
    (
        read_element,
        "Theta [deg.]  Phi [deg.]  Abs(Gain)[  ]\n-----\n"
        + "".join(f" {t}  {p}  0.5\n" for t, p in GRID),
    ),
    (read_mask, "start,stop,upper,lower,cosecant\n-90,-9,-30,,\n5,40,0,-2,5\n"),
    (read_mask, "theta,phi,upper,lower\n-90,0,-30,\n-9,0,-20,\n0,0,0,-1\n"),
]
PIECES = [
    *",;\t \n\r\"'.-#[]()|e\0°\N{MINUS SIGN}",
    "",
    "",
    "0",
    "9",
    "180",
    "nan",
    "-inf",
    "1e308",
    "1e-320",
    "x",
    "theta",
    "phi",
    "dB",
    " - Phi='1'",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
VALUES = [
    *("0", "-1", "2", "0.5", "1e300", "nan", "inf", "true", '""', '"axis"', '"3 mm"', "1979-05-27"),
    *("[]", "[[]]", "[1]", "[1, 2]", "[2, 1, 0]", '["a", "b"]', "[[1, 2], [3]]", "[[[1], 2]]"),
    *("{}", "[{}]", "{ a = 1 }", '{ aperture = "x" }', "[{ start = [1], stop = 2, upper = 0 }]"),
]


def outcome(read, path):
    try:
        read(path)
    except InputError as error:
        assert str(error).startswith(str(path))
        return "refused"
    return "read"


@pytest.mark.parametrize(("read", "sample"), SAMPLES, ids=range(len(SAMPLES)))
@pytest.mark.slow
def test_damaged_tables(saved, read, sample):
    rng, outcomes = random.Random(1), set()
    for _ in range(400):
        text = sample
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(PIECES) + text[at + rng.choice([0, 0, 1, 2, 30]) :]
        data = text.encode(rng.choice(ENCODINGS), errors="replace")
        if rng.random() < 0.1:
            data = data[: rng.randrange(len(data) + 1)] + rng.randbytes(rng.randrange(9))
        outcomes.add(outcome(read, saved(data)))
    assert outcomes == {"read", "refused"}


def test_any_way_of_saving_a_table_keeps_its_numbers(saved):
    rng = random.Random(2)
    for _ in range(300):
        x = [0.5, *(round(rng.uniform(-50, 50), rng.randint(0, 9)) for _ in range(5))]
        mark, point = rng.choice([",.", ";.", ";,", "\t.", "\t,", " .", " ,"])
        heading = rng.choice(["x", "X", '"x"', "x [wavelengths]", "x_wl"])
        rows = [[heading, "Index"], *([str(at).replace(".", point), "7"] for at in x)]
        step = rng.choice([1, -1])
        lines = [mark.join(row[::step]) + "\n" * rng.randint(1, 2) for row in rows]
        text = rng.choice(["", "Array x, second try\n", "\n\n"]) + "".join(lines)
        data = text.replace("\n", rng.choice(["\n", "\r\n"])).encode(rng.choice(ENCODINGS))
        assert Design.load(saved(data)).x.tolist() == x, text


@pytest.mark.parametrize(
    "case", ["linear32-psll", "jammers10-fit3", "phase20-gauss-wide", "disc100"]
)
@pytest.mark.slow
def test_problem_files_with_values_of_any_kind(saved, case):
    rng, outcomes = random.Random(3), set()
    lines = problem_text(CASES[case]).splitlines()
    keys = [key for line in lines if (key := line.lstrip("# ").partition(" = ")[0]).isidentifier()]
    for _ in range(300):
        changed = {key: rng.choice(VALUES) for key in rng.sample(keys, rng.randint(1, 2))}
        kept = [line for line in lines if line.partition(" = ")[0] not in changed]
        text = "\n".join([*kept, *(f"{key} = {value}" for key, value in changed.items())])
        outcomes.add(outcome(load_problem, saved(text, "a.toml")))
    assert outcomes == {"read", "refused"}
