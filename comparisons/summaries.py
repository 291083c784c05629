"""What the scripts that run studies share."""

import shutil
from pathlib import Path

HERE = Path(__file__).parent


def show_progress(done: int, total: int) -> None:
    print(f"\r{done} of {total} runs", end="\n" if done == total else "", flush=True)


def publish(report: Path, name: str, tables: list[str], figures: list[str]) -> None:
    """Copy what the docs link to from a report with PNG figures."""
    summary = HERE / name
    summary.mkdir(exist_ok=True)
    for table in tables:
        shutil.copy(report / "tables" / table, summary)
    for figure in figures:
        shutil.copy(report / "figures" / f"{figure}.png", summary)
    print(f"Wrote {summary}")
