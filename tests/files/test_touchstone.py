"""One network, written in each way that Touchstone allows, gives one S matrix at 50 ohms."""

import numpy as np
import pytest

from arrayswarm import InputError, read_coupling

pytest.importorskip("skrf")


def impedances(ports, symmetric=False):
    rng = np.random.default_rng(ports)
    z = (70 + 30j) * np.eye(ports) + 9 * rng.normal(size=(ports, 2 * ports)).view(complex)
    return (z + z.T) / 2 if symmetric else z


def scattering(z, ohms=50, waves="power"):
    """From the definitions: a = k (V + Z0 I) and b = k (V - Z0 I), with Z0 conjugated for power."""
    ohms = np.broadcast_to(ohms, len(z)).astype(complex)
    k = {
        "power": 1 / np.sqrt(ohms.real),
        "pseudo": np.sqrt(ohms.real) / np.abs(ohms),
        "traveling": 1 / np.sqrt(ohms),
    }[waves]
    back = np.diag(ohms.conj() if waves == "power" else ohms)
    return (k[:, None] * (z - back)) @ np.linalg.inv(k[:, None] * (z + np.diag(ohms)))


def parameters(z, kind):
    if kind in "ZY":
        return z if kind == "Z" else np.linalg.inv(z)
    h = np.array([[np.linalg.det(z), z[0, 1]], [-z[1, 0], 1]]) / z[1, 1]
    return h if kind == "H" else np.linalg.inv(h)


def data(rows, form="RI"):
    def pair(value):
        size, angle = abs(value), np.angle(value, deg=True)
        forms = {"RI": (value.real, value.imag), "MA": (size, angle)}
        return "{:.14e} {:.14e}".format(*forms.get(form, (20 * np.log10(size), angle)))

    return "10.0 " + "\n".join(" ".join(map(pair, row)) for row in rows) + "\n"


def version_1(matrix, form="RI"):
    return data([matrix.T.ravel()] if len(matrix) == 2 else matrix, form)


def version_2(options, ports, body, *keywords):
    head = ["[Version] 2.0", options, f"[Number of Ports] {ports}", "[Number of Frequencies] 1"]
    return "\n".join([*head, *keywords, "[Network Data]", body + "[End]"])


def check(path, z):
    np.testing.assert_allclose(read_coupling(path).s[0], scattering(z), atol=1e-9)


KINDS = [("Z", 1), ("Z", 2), ("Z", 3), ("Y", 2), ("Y", 5), ("H", 2), ("G", 2)]


@pytest.mark.parametrize(("kind", "ports"), KINDS)
@pytest.mark.parametrize(("ohms", "form"), [(50, "RI"), (75, "MA"), (1, "DB")])
def test_version_1_is_normalised_to_its_resistance(saved, kind, ports, ohms, form):
    z = impedances(ports)
    text = f"# GHz {kind} {form} R {ohms}\n" + version_1(parameters(z / ohms, kind), form)
    check(saved(text, f"a.s{ports}p"), z)
    check(saved(text, f"a.{kind}{ports}p"), z)


@pytest.mark.parametrize(("kind", "ports"), KINDS)
def test_version_2_is_not_normalised(saved, kind, ports):
    z = impedances(ports)
    keywords = "[Two-Port Data Order] 12_21", "[Reference] " + "20 " * ports
    text = version_2(f"# GHz {kind} RI R 75", ports, data(parameters(z, kind)), *keywords)
    check(saved(text, "a.ts"), z)


@pytest.mark.parametrize("ports", [2, 3])
@pytest.mark.parametrize("half", ["Lower", "Upper"])
def test_a_triangle_with_a_reference_for_each_port(saved, ports, half):
    z, ohms = impedances(ports, symmetric=True), [25, 50, 100][:ports]
    s = scattering(z, ohms)
    rows = [row[: n + 1] if half == "Lower" else row[n:] for n, row in enumerate(s)]
    keywords = [
        "[Two-Port Data Order] 21_12",
        "[Reference]\n" + " ".join(map(str, ohms)),
        f"[Matrix Format] {half}",
        "[Begin Information]\nmade by hand\n[End Information]",
    ]
    check(saved(version_2("# GHz S RI", ports, data(rows), *keywords), "a.ts"), z)


@pytest.mark.parametrize("waves", [None, "power", "pseudo", "traveling"])
def test_complex_port_impedances(saved, waves):
    z, ohms = impedances(3), np.array([47 - 6j, 60 + 9j, 30 - 12j])
    note = f"! S-parameter uses the {waves} definition\n" if waves else ""
    ports = "! Port Impedance " + " ".join(f"{one.real} {one.imag}" for one in ohms)
    body = data(scattering(z, ohms, waves or "traveling")) + ports
    check(saved(f"{note}# GHz S RI\n{body}", "a.s3p"), z)
    check(saved(f"# GHz S RI\n{note}{body}".replace(".", ","), "a.s3p"), z)


@pytest.mark.parametrize(
    "options",
    [
        "# S GHz RI R 75",
        "#r 75.0 ri",
        "# RI R75 S ! note",
        " #\tGHZ S RI R 75,0",
        "# RI R 75 75 75",
    ],
)
@pytest.mark.parametrize(
    ("old", "new"), [("", ""), (".", ","), (" ", ", "), (" ", ","), ("-", "\u2212")]
)
def test_options_in_any_order_and_numbers_in_any_form(saved, options, old, new):
    z = impedances(3)
    path = saved(f"{options}\n" + data(scattering(z, 75)).replace(old, new), "a.s3p")
    check(path, z)
    assert read_coupling(path, frequency="10 GHz").shares == [1]


def test_a_missing_option_line_is_not_filled_in_silently(saved):
    z = impedances(3)
    with pytest.warns(UserWarning, match="no option line"):
        check(saved(data(scattering(z), "MA"), "a.s3p"), z)


THREE = data(scattering(impedances(3)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# GHz T RI R 50\n" + THREE, "unknown word 't'"),
        ("# GHz H RI R 50\n" + THREE, "for two ports, not 3"),
        ("# GHz S RI R 0\n" + THREE, "above 0"),
        ("# GHz Z RI\n" + THREE + "! Port Impedance 40 0 40 0 40 0", "to what its Z"),
        (version_2("# RI", 3, THREE, "[Mixed-Mode Order] D1,2 C1,2 S3"), "single-ended"),
        (version_2("# RI", 3, THREE).replace("cies] 1", "cies] 2"), "announces 2"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_coupling(saved(text, "a.s3p"))
