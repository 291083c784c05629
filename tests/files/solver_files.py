"""One lopsided element, written as each field solver would write it."""

from typing import NamedTuple

import numpy as np

THETAS, PHIS = range(0, 181, 30), range(0, 361, 45)


def fields(theta, phi, ghz=10):
    """E-theta and E-phi of two small dipoles, the one along y displaced and weaker.

    They are projections of one vector, so they hold for a negative theta too.
    """
    t, p = np.radians(theta), np.radians(phi)
    u, v, w = np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)
    shape = 3 + w + 0.08 * ghz * u + 0.3 * v
    x, y = shape, shape * 0.6j * np.exp(1j * (u + 2 * v))
    return (x * np.cos(p) + y * np.sin(p)) * w, y * np.cos(p) - x * np.sin(p)


def power(theta, phi, ghz=10):
    return sum(np.abs(part) ** 2 for part in fields(theta, phi, ghz))


def db(linear):
    return 10 * np.log10(np.maximum(linear, 1e-90))


class Sweep(NamedTuple):
    thetas: range = THETAS
    phis: range = PHIS
    ghz: tuple = (10,)

    def rows(self, row, ghz, phi_fastest=False):
        pairs = [(theta, phi) for phi in self.phis for theta in self.thetas]
        return [row(t, p, *fields(t, p, ghz)) for t, p in (sorted(pairs) if phi_fastest else pairs)]


def numbers(*values, mark=" "):
    return mark.join(f"{value:.8e}" for value in values)


def parts(a, b):
    return a.real, a.imag, b.real, b.imag


def phase(field):
    return np.angle(field, deg=True)


def ffd(sweep):
    lines = [f"{angles[0]} {angles[-1]} {len(angles)}" for angles in sweep[:2]]
    lines.append(f"Frequencies {len(sweep.ghz)}")
    for ghz in sweep.ghz:
        lines.append(f"Frequency {ghz * 1e9:.15e}")
        lines += sweep.rows(lambda t, p, a, b: numbers(*parts(a, b)), ghz, phi_fastest=True)
    return lines


def ffs(sweep):
    lines = ["// CST Farfield Source File", " ", "// Version:", "3.0 ", "// Data Type", "Farfield"]
    lines += ["// #Frequencies", str(len(sweep.ghz)), "// Position", "0 0 3e-3"]
    lines += ["// zAxis", "0 0 1", "// xAxis", "1 0 0", "// Radiated/Accepted/Stimulated Power"]
    for ghz in sweep.ghz:
        lines += ["0.4", "0.45", "0.5", f"{ghz * 1e9:e}", ""]
    for ghz in sweep.ghz:
        lines += ["// >> Total #phi samples, total #theta samples"]
        lines += [f"{len(sweep.phis)} {len(sweep.thetas)}", ""]
        lines += ["// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi): "]
        lines += sweep.rows(lambda t, p, a, b: f"{p:8.3f} {t:8.3f} {numbers(*parts(a, b))}", ghz)
    return lines


def ffe(sweep):
    def row(t, p, a, b):
        return numbers(
            t, p, *parts(a, b), *db([abs(a) ** 2, abs(b) ** 2, np.hypot(abs(a), abs(b)) ** 2])
        )

    titles = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"]
    titles += [f"Directivity({part})" for part in ("Theta", "Phi", "Total")]
    lines = ["##File Type: Far field", "##File Format: 8", "** A comment", ""]
    for ghz in sweep.ghz:
        lines += [f"#Frequency:   {ghz * 1e9:.8E}", "#Coordinate System: Spherical"]
        lines += [f"#No. of Theta Samples: {len(sweep.thetas)}"]
        lines += [f"#No. of Phi Samples: {len(sweep.phis)}", "#Result Type: Directivity"]
        lines += ["#" + "".join(f'   "{title}"' for title in titles), *sweep.rows(row, ghz), ""]
    return lines


def nec(sweep):
    def row(t, p, a, b):
        gains = db([abs(a) ** 2, abs(b) ** 2, abs(a) ** 2 + abs(b) ** 2])
        printed = "".join(f"{gain:7.2f}" for gain in gains)
        sense = "" if t == 90 else "LEFT"
        return (
            f"{t:8.2f}{p:10.2f}  {printed}  0.5000  -3.00 {sense:6}"
            f"{abs(a):12.4E}{phase(a):10.2f}{abs(b):12.4E}{phase(b):10.2f}"
        )

    thetas, phis, ghz = sweep
    steps = numbers(thetas[0], phis[0], thetas.step, phis.step).upper()
    lines = ["|  NUMERICAL ELECTROMAGNETICS CODE (nec2c) |"]
    lines += [f"  DATA CARD No:   1 FR   0  {len(ghz)}  0  0  {ghz[0] * 1e3:.5E}"]
    lines += [f"  DATA CARD No:   2 RP   0  {len(thetas)}  {len(phis)}  1000 {steps}"]
    for one in ghz:
        lines += ["   --------- FREQUENCY --------", f"   FREQUENCY : {one * 1e3:.4E} MHz", ""]
        lines += ["   ---------- RADIATION PATTERNS -----------", ""]
        lines += [" ---- ANGLES -----  --- POWER GAINS ---  ---- POLARIZATION ----"]
        lines += ["  THETA  PHI  VERTC  HORIZ  TOTAL  AXIAL  TILT  SENSE  MAGNITUDE  PHASE"]
        lines += [" DEGREES  DEGREES  DB  DB  DB  RATIO  DEGREES  VOLTS/M  DEGREES"]
        lines += [*sweep.rows(row, one), ""]
    return [*lines, "  DATA CARD No:   3 EN   0  0  0  0"]


def hfss_csv(titles, values):
    def write(sweep):
        lines = [
            ",".join(f'"{title}"' for title in ["Freq [GHz]", "Phi [deg]", "Theta [deg]", *titles])
        ]
        for ghz in sweep.ghz:
            rows = sweep.rows(lambda t, p, a, b: numbers(p, t, *values(a, b), mark=","), ghz)
            lines += [f"{ghz},{row}" for row in rows]
        return lines

    return write


def cst_ascii(total, unit, level, names=("Theta", "Phi"), split=lambda a, b: (a, b)):
    """The total is left at 0, as some programs leave it."""

    def row(t, p, a, b):
        a, b = split(a, b)
        return numbers(t, p, 0, level(abs(a)), phase(a), level(abs(b)), phase(b), 1)

    def write(sweep):
        pair = "".join(f"Abs({name:5})[{unit:6}]  Phase({name:5})[deg.]  " for name in names)
        heading = f"Theta [deg.]  Phi   [deg.]  Abs({total:4})[{unit:6}]  {pair}Ax.Ratio[      ]"
        return [heading, "-" * 100, *sweep.rows(row, sweep.ghz[0])]

    return write


def hands(a, b):
    return (a - 1j * b) / np.sqrt(2), (a + 1j * b) / np.sqrt(2)


def total(a, b):
    return abs(a) ** 2 + abs(b) ** 2


NATIVE = {"ffd": ffd, "ffs": ffs, "ffe": ffe, "nec": nec}
WITH_FIELDS = {
    **NATIVE,
    "hfss real and imaginary": hfss_csv(
        [f"{part}(rE{name}) [mV]" for name in ("Theta", "Phi") for part in ("re", "im")],
        lambda a, b: parts(1e3 * a, 1e3 * b),
    ),
    "hfss magnitude and angle": hfss_csv(
        ["mag(rETheta) [V]", "mag(rEPhi) [uV]", "ang_deg(rETheta) [deg]", "ang_deg(rEPhi) []"],
        lambda a, b: (abs(a), 1e6 * abs(b), phase(a), phase(b)),
    ),
    "cst field": cst_ascii("E", "", lambda size: size),
    "cst dbv": cst_ascii("E", "dBV/m", lambda size: db(size**2)),
    "cst directivity": cst_ascii("Dir.", "", lambda size: size**2),
}
EVERY_FORMAT = {
    **WITH_FIELDS,
    "hfss abs": hfss_csv(["abs(GainTotal)"], lambda a, b: [total(a, b)]),
    "hfss mag": hfss_csv(["mag(RealizedGainTotal) []"], lambda a, b: [total(a, b)]),
    "hfss db20": hfss_csv(["dB20normalize(DirTotal) []"], lambda a, b: [2 * db(total(a, b))]),
    "hfss db10": hfss_csv(["dB10normalize(rETotal) []"], lambda a, b: [db(total(a, b)) / 2]),
    "hfss hands": hfss_csv(
        ["dB(GainLHCP) []", "dB(GainRHCP) []"], lambda a, b: db(np.abs(hands(a, b)) ** 2)
    ),
    "hfss field hands": hfss_csv(
        ["mag(rELHCP) [V]", "mag(rERHCP) [V]"], lambda a, b: np.abs(hands(a, b))
    ),
    **{
        f"cst {names[0]}": cst_ascii("Gain", "dBi", lambda size: db(size**2), names, hands)
        for names in (("Left", "Right"), ("Cross", "Copol"), ("Horiz", "Verti"))
    },
}


def text(lines, ending="\n"):
    return ending.join(lines) + ending
