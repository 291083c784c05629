"""One of the shortcuts: `min` and `max` of two values become instructions.

numba would compile a function for each, again for every type and every set of options.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import get_definition, guard
from numba.cpython.builtins import do_minmax
from numba.extending import intrinsic


def _choice(comparison: Callable[[Any, Any], bool]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return do_minmax(context, builder, signature.args, values, comparison)

    return intrinsic(lambda context, a, b: (context.unify_types(a, b)(a, b), generate))


_CHOICES = {min: _choice(operator.lt), max: _choice(operator.gt)}


@register_pass(mutates_CFG=False, analysis_only=False)
class ReplaceMinMax(FunctionPass):
    _name = "arrayswarm_min_max"

    def __init__(self) -> None:  # numba requires one
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        if not state.func_id.modname.startswith("arrayswarm."):  # ours pass only plain numbers
            return False
        for block in state.func_ir.blocks.values():
            for call in block.find_exprs("call"):
                called = guard(get_definition, state.func_ir, call.func)
                if isinstance(called, ir.Global) and len(call.args) == 2:
                    called.value = _CHOICES.get(called.value, called.value)
        return True
