"""The largest arrays that are accepted. Beyond these, time and memory grow unreasonable."""

from arrayswarm.checks import InputError

MAX_ELEMENTS = 20_000
MAX_LENGTH = 20_000  # of a linear array, in wavelengths
MAX_PLANAR_WIDTH = 200  # along either axis, in wavelengths


def check_size(elements: int, width: float, height: float) -> None:
    if elements > MAX_ELEMENTS:
        raise InputError(f"{elements:,} elements are more than the limit of {MAX_ELEMENTS:,}")
    kind, limit = ("planar", MAX_PLANAR_WIDTH) if height else ("linear", MAX_LENGTH)
    if not max(width, height) <= limit:
        raise InputError(
            f"the array is up to {max(width, height):,.6g} wavelengths across, and the limit for "
            f"a {kind} one is {limit:,}; are its lengths in wavelengths?"
        )
