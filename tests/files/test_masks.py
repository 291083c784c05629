import numpy as np
import pytest

from arrayswarm import InputError, read_mask

ANGLES = [-90, -50, -10, -5, 0, 5, 20, 90]


@pytest.mark.parametrize(
    ("text", "origin"),
    [
        (
            "theta,upper,lower\n-90,-40,\n-10,-20,\n-10,0,\n0,0,-1\n20,0,\n20,-25,\n90,-25,",
            "broadside",
        ),
        ("Angle (deg);Max (dB);Min (dB)\n0;-25\n70;-25\n90;;-1,0\n100;-20\n180;-40", "axis"),
    ],
)
def test_corners_are_joined_by_straight_lines(saved, text, origin):
    upper, lower = read_mask(saved(text), angles_from=origin).limits(ANGLES)
    assert upper.tolist() == [-40, -30, -20, 0, 0, 0, -25, -25]
    assert lower.tolist() == [*[-np.inf] * 4, -1, *[-np.inf] * 3]


def test_a_row_for_each_region(saved):
    text = "name,start,stop,upper,lower,cosecant\nground,-90,-10,-30,,\nsky,10,40,0,-1,10"
    upper, lower = read_mask(saved(text)).limits([-20, 0, 30])
    fall = 20 * np.log10(np.sin(np.radians(10)) / 0.5)
    assert upper == pytest.approx([-30, 0, fall])
    assert lower == pytest.approx([-np.inf, -np.inf, fall - 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,upper\n0,-20", "start and stop"),
        ("theta,uper\n0,-20", "did you mean 'upper'"),
        ("theta,upper\n0,-20\n50,-20\n30,-20", "in order of theta"),
        ("theta\n0\n50", "upper or lower"),
        ("theta,upper [W]\n0,1", "unknown unit"),
        ("start,stop,upper\n100,180,-20", "at most 90"),
    ],
)
def test_unusable_masks(saved, text, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read_mask(saved(text))
