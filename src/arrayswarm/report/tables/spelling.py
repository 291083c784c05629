"""Any text in the characters that pdflatex sets without further packages or fonts."""

import re
import string
import unicodedata
from collections.abc import Iterable

from arrayswarm.report import text

_GREEK = {
    unicodedata.lookup(f"GREEK {size} LETTER {name.replace('ambda', 'amda')}"): f"\\{name}"
    for size, names in {
        "SMALL": "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho "
        "sigma tau upsilon phi chi psi omega",
        "CAPITAL": "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
    }.items()
    for name in names.split()
}
_MATHS = _GREEK | {
    "\N{GREEK SMALL LETTER FINAL SIGMA}": r"\varsigma",
    "\N{MULTIPLICATION SIGN}": r"\times",
    "\N{MINUS SIGN}": "-",
    **{"±": r"\pm", "·": r"\cdot", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "∞": r"\infty"},
    **{"→": r"\to", "°": r"^\circ", "²": "^2", "³": "^3", "†": r"\dagger", "‡": r"\ddagger"},
    "§": r"\S",
}
_COMMANDS = (
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # `\\` would take these as its own
    | {character: f"${command}$" for character, command in _MATHS.items()}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
        "'": "{'}",  # two would join as a closing quote
        "\N{EN DASH}": r"\textendash{}",
        "\N{EM DASH}": r"\textemdash{}",
        **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
        **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"},
    }
)
_ACCENTS = {
    unicodedata.lookup(f"COMBINING {name}"): command
    for name, command in {
        **{"GRAVE ACCENT": "`", "ACUTE ACCENT": "'", "CIRCUMFLEX ACCENT": "^", "TILDE": "~"},
        **{"MACRON": "=", "BREVE": "u", "DOT ABOVE": ".", "DIAERESIS": '"', "RING ABOVE": "r"},
        **{"DOUBLE ACUTE ACCENT": "H", "CARON": "v", "CEDILLA": "c", "DOT BELOW": "d"},
    }.items()
}
_LATEX = str.maketrans(
    _COMMANDS
    | {
        accented: f"\\{command}{{{letter}}}"
        for letter in string.ascii_letters
        for accent, command in _ACCENTS.items()
        if len(accented := unicodedata.normalize("NFC", letter + accent)) == 1
    }
)
_CYRILLIC = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch '' y ' e yu ya"
# Letters are small. The Greek ones that TeX lacks are those that look like Latin letters.
_IN_LATIN = {
    **dict(zip("абвгдежзийклмнопрстуфхцчшщъыьэюя", _CYRILLIC.split(), strict=True)),
    **dict(zip("іїєґјђћљњџ", "i yi ye g j dj c lj nj dz".split(), strict=True)),  # noqa: SIM905
    **dict.fromkeys("\N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}", "'"),
    **dict.fromkeys("“”«»", '"'),
    **dict(zip("αβεζηικμνορτχ", "abezhikmnoptx", strict=True)),
}


def escaped(spelt: str) -> str:
    """Text that `spelling` gave, as LaTeX."""
    return re.sub("-(?=-)", "-{}", spelt.translate(_LATEX))


def spelling(content: str) -> str:
    """In characters that can be set: other scripts in Latin letters, and symbols by their names."""
    letters = unicodedata.normalize("NFC", text.printable(content))
    return " ".join("".join(map(_spelt, letters)).split())


def distinct_spellings(labels: Iterable[str]) -> dict[str, str]:
    """Labels that would be spelt alike are numbered, but for one that is spelt as it is."""
    spellings: dict[str, str] = {}
    for label in sorted(set(labels), key=lambda label: (spelling(label) != label, label)):
        spelt, number = spelling(label), 1
        while spelt in spellings.values():
            number += 1
            spelt = f"{spelling(label)} ({number})"
        spellings[label] = spelt
    return spellings


def _spelt(character: str) -> str:
    if character.isascii() or ord(character) in _LATEX:
        return character
    if latin := _IN_LATIN.get(character.lower()):
        return latin.capitalize() if character.isupper() else latin
    if (parts := unicodedata.normalize("NFKD", character)) != character and not _is_hangul(parts):
        return "".join(map(_spelt, parts))
    if unicodedata.category(character) == "Mn":  # an accent, or a choice of an emoji's style
        return ""
    name = unicodedata.name(character, "")
    if letter := re.fullmatch(r".* (?:LETTER|SYLLABLE) (?:.* )?(\w+)", name):
        return letter[1].capitalize()
    if not name or "IDEOGRAPH-" in name:
        return f" U+{ord(character):04X} "
    return f"[{name.lower()}]"


def _is_hangul(letters: str) -> bool:
    """A Hangul syllable's name is its sound, which the names of its parts are not."""
    return unicodedata.name(letters[0], "").startswith("HANGUL")
