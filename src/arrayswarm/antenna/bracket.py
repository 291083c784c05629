"""Closing in on a maximum by successive parabolas. A bracket is (a, b, c, f(a), f(b), f(c))."""

from arrayswarm.jit import inlined

Bracket = tuple[float, float, float, float, float, float]
MOST_STEPS = 16


@inlined
def vertex(bracket: Bracket) -> tuple[float, float]:
    """The place and height of the top of the parabola through the three points."""
    a, b, c, fa, fb, fc = bracket
    rise, fall = (fb - fa) / (b - a), (fc - fb) / (c - b)
    bend = (fall - rise) / (c - a)
    if not bend < 0:
        return b, fb
    slope = rise + bend * (b - a)
    shift = -0.5 * slope / bend
    return b + shift, fb + 0.5 * slope * shift


@inlined
def tighten(bracket: Bracket, at: float, value: float) -> Bracket:
    a, b, c, fa, fb, fc = bracket
    if value >= fb:
        return (a, at, b, fa, value, fb) if at < b else (b, at, c, fb, value, fc)
    return (at, b, c, value, fb, fc) if at < b else (a, b, at, fa, fb, value)
