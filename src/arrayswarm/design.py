"""`Design`: an array that can be measured, plotted, saved and loaded."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.domain import Angles
from arrayswarm.antenna.element import Element
from arrayswarm.files.designs import read_design, write_design
from arrayswarm.files.hardware import with_files_read
from arrayswarm.files.text import AnyPath
from arrayswarm.problems.checking.metrics import Metrics, measure

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Design(Array):
    """An array, with the keywords that say how to measure it.

    Metrics are the worst over a scan range and a band, while `field` and `levels` are those of the
    design's own scan and frequency.

    Args:
        x: Each element's position in wavelengths.
        y: Likewise; by default 0, for a linear array.
        weights: What the generators drive, as complex numbers that include the steering. By default
            all are 1.
        scan: The look direction in degrees: theta, or (theta, phi). By default, the peak.
        main_lobe: The largest full width of the main lobe, in degrees. In a planar array it may be
            a pair, along x and y, and is a disc or an ellipse in (u, v).
        element: "isotropic", "dipole", "cos", "cos^q" or an `Element`; or a list with an embedded
            pattern for each element.
        separable: Whether a planar main lobe is a box.
        beam: A shaped beam, (start, stop). All between is main lobe, and levels are relative to its
            peak.
        shoulders: Whether a shoulder counts as a sidelobe, as do lobes inside a planar `main_lobe`.
            By default they do, unless a main lobe or a beam is given.
        coupling: "dipoles", an S matrix or a Touchstone file.
        load: The generators' impedance in ohms, with `coupling`.
        scan_range: (from, to) in degrees; in a planar array, the largest theta.
        band: (low, high), as shares of the design frequency.
        steering: Over a band, "phase" shifters make the beam squint, and a true "delay" does not.
        azimuth: Whether the pattern is taken in the array's own plane, all the way round. Angles
            are then azimuths, from x towards y, and `levels(90, azimuths)` gives that cut.
        fill: A mask whose lower limits fill nulls. No lobe there counts as a sidelobe.
        subarray: The number of each element's subarray.
        steer_by: Over a scan range, each "element" is steered, or each "subarray" as a whole.
        phase_bits, scan_step: Over a scan range, the beams lie so many degrees apart, and their
            steering phases are rounded to shifters of so many bits.
        beams: Instead of that rounding, the table of a design from `solve`.
        as_plane: Whether elements that all lie in one row are still read over the hemisphere.
    """

    _opened = staticmethod(with_files_read)

    def measure(
        self,
        *,
        scan: Angles | None = None,
        main_lobe: Angles | None = None,
        element: str | Element | Sequence[Any] | None = None,
        beam: Any = None,
        coupling: Any = None,
        load: Any = None,
        scan_range: Any = None,
        band: Any = None,
        steering: str | None = None,
    ) -> Metrics:
        """Measure the sidelobes, the widths, the directivity and the other metrics.

        Args:
            scan, main_lobe, element, beam, coupling, load, scan_range, band, steering: As in
                `Design`. Each replaces the design's own.

        Returns:
            The metrics, as attributes or keys, such as `psll_db`.
        """
        given = {"scan": scan, "main_lobe": main_lobe, "element": element, "beam": beam}
        given |= {"coupling": coupling, "load": load}
        given |= {"scan_range": scan_range, "band": band, "steering": steering}
        changes = {name: value for name, value in given.items() if value is not None}
        if changes.keys() & {"main_lobe", "beam"}:
            changes["shoulders"] = None
        return measure(Design.of(self, **changes) if changes else self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the pattern: a cut, or a u-v map if the array is planar.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        from arrayswarm import plots  # matplotlib is slow to import

        return plots.pattern(self, ax=ax)

    def save(self, path: AnyPath) -> None:
        """Write the table `x,y,amplitude,phase_deg`.

        Args:
            path: The file to write. It does not hold the keywords, such as `scan`.
        """
        write_design(self, path)

    @staticmethod
    def load(
        path: AnyPath,
        *,
        frequency: float | str | None = None,
        length_unit: str | None = None,
        wave_speed: float | str | None = None,
    ) -> "Design":
        """Read a design from a table.

        Args:
            path: A table of positions and weights.
            frequency: In hertz, or as text such as "10 GHz". Physical lengths need it, unless the
                table has one.
            length_unit: Such as "mm", for positions that have no unit in the table.
            wave_speed: In m/s, for sound. The default is the table's own, or else that of light.

        Returns:
            The design, with its positions in wavelengths.
        """
        return Design.of(
            read_design(path, frequency=frequency, length_unit=length_unit, wave_speed=wave_speed)
        )
