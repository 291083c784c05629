"""Other programs' formats, known by their content and never by a file's name."""

import re
from enum import Enum

from arrayswarm.checks import InputError

_HEAD = 20_000  # characters; every format but NEC's shows itself at the start
_NUMBER = r"[-+]?[.\d][-+.\deE]*+"
_AS_ELEMENT = "it is an element's pattern, not a design"
_AS_TABLE = "export a table of theta, phi and gain_db instead"


def _numbers(count: int) -> str:
    """A line of so many numbers."""
    return rf"[ \t]*+{_NUMBER}(?:[ \t,;]++{_NUMBER}){{{count - 1}}}[ \t,;]*+(?:\n\s*+|\Z)"


class Format(Enum):
    """A format's name, what marks it, and what to do where it cannot be used."""

    FFE = (
        "a FEKO result",
        r'^##\s?File Type:|^#[ \t]*"Theta"[ \t]+"Phi".*"(Gain|Directivity)\(Total\)"',
        _AS_ELEMENT,
    )
    FFS = (
        "a CST far-field source",
        r"^//[ \t]*(CST Farfield Source File|(Version:?|Data Type)[ \t]*$)",
        _AS_ELEMENT,
    )
    FFD = (
        "an HFSS far field",
        rf"\A\s*+(?:[#%!/].*\n\s*+)*+(?:{_numbers(3)}){{2}}"
        rf"(?!{_numbers(3)})(Freq|[-+.\d])",
        _AS_ELEMENT,
    )
    NEC = (
        "NEC's output",
        r"RADIATION PATTERNS[\s\S]{0,800}?THETA\s+PHI\b.{0,80}\bTOTAL\s+AXIAL",
        _AS_ELEMENT,
    )
    HFSS_INDEX = (
        "HFSS's index of element patterns",
        r"\A\s*Source Name\s+File Name\s+X\s+Y\s+Z",
        "give one of the .ffd files that it lists",
    )
    ACOULAR = ("acoular's layout of microphones", r"<MicArray\b", "it is a design, not a pattern")
    NEC_WITHOUT_PATTERN = (
        "NEC's output without a radiation pattern",
        r"NUMERICAL ELECTROMAGNETICS? CODE",
        "it is cut short, or its deck needs an RP card",
    )
    NEC_DECK = (
        "a NEC input deck",
        r"^GW[ \t,]*\d+[ \t,]+\d",
        "run NEC on it for a pattern, or list the positions in a table for a design",
    )
    GRASP_CUT = (
        "a GRASP cut file",
        rf"\A.*\n{_numbers(7)}({_numbers(4)}|{_numbers(6)})",
        _AS_TABLE,
    )
    GRASP_GRID = ("a GRASP grid file", r"^\+\+\+\+[ \t]*$", _AS_TABLE)
    MSI = ("an MSI Planet file", r"^[ \t]*(HORIZONTAL|VERTICAL)[ \t]+\d+[ \t]*$", _AS_TABLE)
    TOUCHSTONE = (
        "a Touchstone file of network parameters",
        r"^#[ \t]*([kMG]?Hz[ \t]+[SYZGH]|[SYZGH][ \t]+[kMG]?Hz)[ \t]",
        "export the far field for a pattern, or the positions for a design",
    )

    def __init__(self, title: str, mark: str, advice: str) -> None:
        self.title, self.mark, self.advice = title, mark, advice

    def refusal(self) -> InputError:
        return InputError(f"this is {self.title}; {self.advice}")


FAR_FIELDS = (Format.FFD, Format.FFE, Format.FFS, Format.NEC)


def recognise(text: str) -> Format | None:
    text = text.replace("\xa0", " ")
    for kind in Format:
        part = text if kind is Format.NEC else text[:_HEAD]
        if re.search(kind.mark, part, re.IGNORECASE | re.MULTILINE):
            return kind
    return None
