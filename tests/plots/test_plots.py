import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from arrayswarm import Design, InputError, plots
from arrayswarm.antenna.mask import Mask, Region
from arrayswarm.plots.sheet import design_sheet

X = np.arange(16) / 2
LINE = Design(X, weights=np.exp(-1j * np.pi * X))  # steered to 30 degrees
GRID_X, GRID_Y = (axis.ravel() for axis in np.meshgrid(X[:6], X[:6]))
PLANE = Design(GRID_X, GRID_Y, np.exp(-2j * np.pi * (0.5 * GRID_X - 0.2 * GRID_Y)))


def new_axis(**options):
    return Figure().add_subplot(**options)


def labelled(ax, start):
    return next(line for line in ax.lines if line.get_label().startswith(start))


def test_a_cut_shows_the_pattern_its_sidelobe_level_mask_and_nulls():
    ax = new_axis()
    mask = Mask([Region(-90, 10, upper=-25)])
    assert plots.cut(LINE, mask=mask, nulls=[(-20, 0, -70)], ax=ax) is ax
    theta, levels = ax.lines[0].get_data()
    exact = np.abs(np.exp(2j * np.pi * np.outer(np.sin(np.radians(theta)) - 0.5, X)).mean(axis=1))
    assert 10 ** (levels / 20) == pytest.approx(exact, abs=1e-4)
    assert labelled(ax, "Peak sidelobe").get_ydata()[0] == pytest.approx(-13.15, abs=0.01)
    assert labelled(ax, "Null").get_xydata().tolist() == [[-20, -70]]
    assert ax.get_ylim()[0] < -70
    forbidden = ax.collections[0].get_paths()[0]
    inside = forbidden.contains_points([(-40, -24), (-40, -26), (30, -1)])
    assert inside.tolist() == [True, False, False]


@pytest.mark.slow
def test_a_cut_marks_only_the_nulls_in_its_plane():
    nulls = [(40, 270, -50), (20, 45, -50)]
    ax = plots.cut(PLANE, nulls=nulls, phi=90, ax=new_axis())
    assert labelled(ax, "Null").get_xydata().tolist() == [[-40, -50]]


def test_a_map_has_its_peak_where_the_beam_points():
    image = PLANE.plot(new_axis()).images[0]
    levels = image.get_array()
    v, u = 2 * np.divide(np.unravel_index(levels.argmax(), levels.shape), len(levels) - 1) - 1
    assert (u, v) == pytest.approx((0.5, -0.2), abs=0.01)
    assert image.origin == "lower"


def test_polar():
    angles, levels = plots.polar(LINE, ax=new_axis(projection="polar")).lines[0].get_data()
    assert np.degrees(angles[levels.argmax()]) == pytest.approx(30, abs=0.1)
    with pytest.raises(InputError, match="projection"):
        plots.polar(LINE, ax=new_axis())


def test_layout_and_excitation():
    dots = plots.layout(PLANE, new_axis()).collections[0].get_offsets()
    assert dots.tolist() == np.c_[GRID_X, GRID_Y].tolist()
    ax = plots.excitation(Design([0, 1], weights=[4, 2j]), new_axis())
    assert labelled(ax, "Amplitude").get_ydata().tolist() == [1, 0.5]
    assert labelled(ax.figure.axes[1], "Phase").get_ydata().tolist() == [0, 90]


def test_a_front_marks_its_knee():
    ax = plots.front([[-20, 12], [-30, 14], [-40, 25]], ["psll_db", "fnbw_deg"], 1, new_axis())
    assert labelled(ax, "Knee").get_xydata().tolist() == [[14, -30]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == (
        "First-null width (deg)",
        "Peak sidelobe level (dB)",
    )


def test_without_an_axis_pyplot_has_the_figure():
    matplotlib.use("agg")
    from matplotlib import pyplot

    figure = LINE.plot().figure
    assert pyplot.gcf() is figure
    pyplot.close(figure)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("design", [Design([0]), PLANE])
@pytest.mark.slow
def test_a_sheet_keeps_its_title_as_text(design, tmp_path):
    design_sheet(design, r"$\unknown$.csv").savefig(tmp_path / "sheet.svg")
    assert r"$\unknown$.csv" in (tmp_path / "sheet.svg").read_text(encoding="utf-8")
