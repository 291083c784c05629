"""Put a table of results into a Markdown page, below its marker."""

import re


def fill(path, name, rows):
    """Replace the table below `<!-- name -->`. The first row is the header.

    A blank line follows the table, since Markdown would take the next paragraph for more rows.
    """
    header, *body = ([str(cell).replace("|", r"\|") for cell in row] for row in rows)
    table = "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *body])
    marker = f"<!-- {name} -->\n"
    old = rf"{marker}\n*(\|.*\n)*\n*"
    text, count = re.subn(old, lambda _: f"{marker}\n{table}\n", path.read_text("utf-8"))
    if count != 1:
        raise LookupError(f"{path} has no marker for {name}")
    path.write_text(text.rstrip("\n") + "\n", "utf-8")
    print(table)
