"""An array's S parameters from a Touchstone file, which scikit-rf reads."""

import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.built.coupling import REFERENCE_OHMS, SMatrix
from arrayswarm.checks import InputError
from arrayswarm.files.text import MEGABYTE, AnyPath, naming, read_text
from arrayswarm.files.units import SAME_FREQUENCY, frequency_text, hertz

_BY_LINE = re.IGNORECASE | re.MULTILINE
_ENDING = re.compile(r"\.([syzgh]\d+p|ts)", re.IGNORECASE)
_OPTION_LINE = re.compile(r"^[ \t]*+#([^!\n]*)", _BY_LINE)
_OHMS = re.compile(r"\br[\s=]*+((?:\(?[\d.][-+.\dej)]*+\s*+)+)(ohms?)?")
_WORDS = {
    "unit": ("hz", "khz", "mhz", "ghz"),
    "kind": ("s", "z", "y", "h", "g"),
    "form": ("ri", "ma", "db"),
}
_DEFINITION = re.compile(r"S-parameter uses the (power|pseudo|traveling) definition", re.IGNORECASE)
_INFORMATION = re.compile(r"\[begin information\][\s\S]*?(\[end information\]|\Z)", re.IGNORECASE)
_TRIANGLE = re.compile(r"^[ \t]*+\[matrix format\][ \t]*+(lower|upper)", _BY_LINE)
_WITH_DECIMAL_COMMA = re.compile(r"(?<!\S)([-+]?\d++),(?=\d++(?:[eE][-+]?\d++)?(?![^\s!]))")
# For each port: 1 if the matrix gives its voltage from its current, and -1 if the other way round.
_GIVES_VOLTAGE = {"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}


@dataclass(frozen=True)
class _Options:
    unit: str = "ghz"
    kind: str = "s"
    form: str = "ma"
    ohms: tuple[str, ...] = ()


def read_coupling(path: AnyPath, *, frequency: float | str | None = None) -> SMatrix:
    """Read the coupling of an array from a Touchstone file.

    Args:
        path: The file. Port n feeds element n.
        frequency: In hertz, or as text such as "10 GHz". A file of several frequencies needs it.

    Returns:
        A value for the keyword `coupling`.
    """
    wanted = None if frequency is None else hertz(frequency)
    with naming(path):
        if not _ENDING.fullmatch(Path(path).suffix):
            raise InputError("a Touchstone file's name must end in .sNp, for N ports, or in .ts")
        held, s = _parameters(path, read_text(path, 200 * MEGABYTE))
        span = " to ".join(map(frequency_text, dict.fromkeys(held[[0, -1]])))
        if wanted is None and len(held) > 1:
            raise InputError(
                f"it holds several frequencies ({span}); give the design's frequency, in Python "
                "as read_coupling(path, frequency=...)"
            )
        shares = np.ones(1) if wanted is None else held / wanted
        if not shares[0] - SAME_FREQUENCY <= 1 <= shares[-1] + SAME_FREQUENCY:
            raise InputError(f"it holds {span}, not {frequency_text(wanted or 0)}")
        return SMatrix(s=s, shares=shares)


def find_coupling(name: str, folder: Path, frequency: float | None) -> SMatrix | str:
    """The file of that name in `folder`; a word such as "dipoles" stays as it is."""
    return read_coupling(folder / name, frequency=frequency) if Path(name).suffix else name


def _parameters(path: AnyPath, text: str) -> tuple[Floats, Complexes]:
    """Return the frequencies in hertz, and the S matrix at each, referred to 50 ohms."""
    try:
        import skrf
    except ImportError:
        raise InputError(
            'reading a Touchstone file needs scikit-rf: pip install "arrayswarm[touchstone]"'
        ) from None
    text = _tidied(text)
    options = _options(path, text)
    # scikit-rf scales Y, G and H of version 1 wrongly, so it is told that all are S.
    line = f"# {options.unit} S {options.form} R {' '.join(options.ohms) or REFERENCE_OHMS}"
    file = io.StringIO(_OPTION_LINE.sub(line, text))
    file.name = Path(path).name
    try:
        with warnings.catch_warnings(action="ignore"):
            data = skrf.io.Touchstone(file)
            held, matrices = data.get_sparameter_arrays()
            _require_whole(data, held)
            if options.kind != "s":
                return held, _from_circuit(matrices, options, data)
            stated = _DEFINITION.search(text)
            waves = stated[1].lower() if stated else data.s_def or "power"
            network = skrf.Network(f=held, f_unit="Hz", s=matrices, z0=data.z0, s_def=waves)
            network.renormalize(REFERENCE_OHMS)
            return held, network.s
    except InputError:
        raise
    except Exception as error:  # scikit-rf has no error class of its own
        raise InputError(
            f"it is no whole Touchstone file with the ports that its name states ({error})"
        ) from None


def _tidied(text: str) -> str:
    """Return the text with plain numbers, and without what scikit-rf would misread."""
    if re.search(r"^[ \t]*+\[mixed-mode order\][^!\n]*\b[dc]\d", text, _BY_LINE):
        raise InputError("it holds differential and common modes; export single-ended ports")
    text = "\n".join(text.replace("\u2212", "-").splitlines()) + "\n"
    text = _INFORMATION.sub("", text)
    text = _WITH_DECIMAL_COMMA.sub(r"\1.", text).replace(",", " ") if "," in text else text
    if _TRIANGLE.search(text):  # it is symmetric, and scikit-rf loses half of it in the other order
        text = _TRIANGLE.sub(r"[Two-Port Data Order] 12_21\n\g<0>", text.replace("21_12", "12_21"))
    return text


def _options(path: AnyPath, text: str) -> _Options:
    """Return what the option line says. Its words may be in any order, and each may be missing."""
    line = _OPTION_LINE.search(text)
    if not line:
        warnings.warn(
            f"{path}: it has no option line, so it is read as '# GHz S MA R 50'", stacklevel=4
        )
        return _Options()
    words = line[1].lower()
    said: dict[str, Any] = {}
    if ohms := _OHMS.search(words):
        said["ohms"] = tuple(ohms[1].split())
        words = words.replace(ohms[0], " ")
    for word in words.split():
        name = next((name for name, known in _WORDS.items() if word in known), None)
        if name is None:
            raise InputError(
                f"its option line has the unknown word {word!r}; expected a line such as "
                "'# GHz S RI R 50'"
            )
        said[name] = word
    return _Options(**said)


def _require_whole(data: Any, held: Floats) -> None:
    if not len(held) or not np.all(np.diff(held) > 0):
        raise InputError("it must hold one or more frequencies, in ascending order")
    if data.frequency_nb not in (None, len(held)):
        raise InputError(f"it announces {data.frequency_nb:,} frequencies, but holds {len(held):,}")
    if not np.all(np.real(data.z0) > 0):
        raise InputError("the reference impedance of each port must have a resistance above 0")


def _from_circuit(matrices: Complexes, options: _Options, data: Any) -> Complexes:
    """Return the S matrices of Z, Y, H or G parameters."""
    ports, signs = matrices.shape[1], _GIVES_VOLTAGE[options.kind]
    if len(signs) > 1 and ports != len(signs):
        raise InputError(f"{options.kind.upper()} parameters are for two ports, not {ports}")
    ohms = np.ones(1)
    if data.version.startswith("1"):  # which stores them normalised to R, unlike version 2
        if data.has_hfss_port_impedances and not options.ohms:
            raise InputError(
                f"it does not say to what its {options.kind.upper()} parameters are normalised; "
                "add R to its option line (R 1 if they are not), or export S parameters"
            )
        ohms = np.array(data.resistance, ndmin=1)
    sign = np.resize(signs, ports)
    scale = np.sqrt(ohms / REFERENCE_OHMS) ** sign
    normalised, one = scale[:, None] * matrices * scale, np.eye(ports)
    return sign[:, None] * np.linalg.solve(normalised + one, normalised - one)
