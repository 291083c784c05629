"""Where an error came from, as its user needs to see it."""

from pathlib import Path
from traceback import FrameSummary, StackSummary, TracebackException, extract_stack

_PACKAGE = Path(__file__).parents[2]
_RUN = str(Path(__file__).with_name("run.py"))  # starts the algorithm
_MOST_FRAMES = 30


def own_traceback(error: BaseException) -> str:
    """Return an error's traceback without this package's frames, unless it has no others."""
    whole = TracebackException.from_exception(error)
    whole.stack[:0] = getattr(error, "callers", [])
    part: TracebackException | None = whole
    while part is not None:
        own = _foreign(part.stack)
        part.stack = StackSummary.from_list((own or part.stack)[-_MOST_FRAMES:])
        part = part.__cause__ or part.__context__
    return "".join(whole.format())


def with_callers(error: Exception) -> Exception:
    """Add the frames of the algorithm that is calling, for an error that will not pass them."""
    stack = extract_stack()
    start = max((k for k, frame in enumerate(stack) if frame.filename == _RUN), default=0)
    vars(error)["callers"] = stack[start:]
    return error


def _foreign(stack: StackSummary) -> list[FrameSummary]:
    return [
        frame
        for frame in stack
        if not Path(frame.filename).is_relative_to(_PACKAGE)
        and Path(frame.filename).name != "contextlib.py"
    ]
