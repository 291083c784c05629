"""Writing a report, and reading it back as its readers would."""

import csv
import io
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from rich.console import Console

from arrayswarm.cli.app import main
from arrayswarm.report.contents import Contents
from arrayswarm.report.terminal import summary_tables
from arrayswarm.report.writing import write_report


def write(results, folder, focus=None, **options):
    write_report(Contents(results, focus), folder, **options)


def status(*arguments):
    """The exit status of `arrayswarm report`."""
    with pytest.raises(SystemExit) as ending:
        main(["report", *map(str, arguments)])
    return ending.value.code


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_page(folder):
    return Page((folder / "report.html").read_text(encoding="utf-8"))


def terminal(results):
    console = Console(file=io.StringIO(), width=80)
    for part in summary_tables(results):
        console.print(part)
    return console.file.getvalue()


def svg_texts(path):
    return ["".join(node.itertext()) for node in ElementTree.parse(path).findall(".//{*}text")]


def page_text(folder):
    return " ".join("".join(read_page(folder).texts).split())
