"""`help()` explains each argument of every public function and class, and what it returns."""

import inspect
import re

import pytest

import arrayswarm
from arrayswarm import Design, Element, plots, pymoo, swarm
from arrayswarm.study.store import load

PUBLIC = [getattr(module, name) for module in (arrayswarm, plots, pymoo) for name in module.__all__]
PUBLIC.remove(arrayswarm.InputError)
PUBLIC += [Design.field, Design.levels, Design.measure, Design.plot, Design.save, Design.load]
PUBLIC += [Element.from_cut, Element.from_grid, pymoo.Planar.design, swarm.variant, load]


@pytest.mark.parametrize("public", PUBLIC, ids=lambda one: one.__qualname__)
def test_arguments_and_results_are_documented(public):
    owners = public.__mro__ if inspect.isclass(public) else [public]
    text, signature = "\n".join(one.__doc__ or "" for one in owners), inspect.signature(public)
    explained = re.findall(r"^\s*([\w, ]+):\s|`(\w+)`", text, re.M)
    names = {name for listed, quoted in explained for name in (listed or quoted).split(", ")}
    assert signature.parameters.keys() - {"self"} <= names
    if not inspect.isclass(public) and signature.return_annotation is not None:
        assert "Returns:" in text
