"""Put a table of results into a docs page, below its marker."""

import re
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def fill(page, name, rows):
    """Replace the table below `<!-- name -->`. The first row is the header."""
    header, *body = ([str(cell) for cell in row] for row in rows)
    table = "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *body])
    marker, path = f"<!-- {name} -->\n\n", DOCS / page
    text, count = re.subn(rf"{marker}(\|.*\n)*", lambda _: marker + table, path.read_text("utf-8"))
    if count != 1:
        raise LookupError(f"{path} has no marker for {name}")
    path.write_text(text, "utf-8")
    print(table)
