"""`complex` and `cmath`."""

import cmath
import math
from collections.abc import Callable
from typing import Any

from .. import complex_rules, kinds
from ..complex_rules import Rule
from ..registry import register
from ..symbol import apply_complex, as_symbol
from ..world import World
from .python import scalar


def _by(rule: Rule, function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda world, *values: apply_complex(
        world.run, rule, function, *(scalar(world, value) for value in values)
    )


def _complex(world: World, real: Any = 0, imag: Any = None) -> Any:
    if imag is None or (type(imag) in (int, float) and imag == 0 and math.copysign(1, imag) > 0):
        return _by(complex_rules.SAME, complex)(world, real)
    return _by(complex_rules.FROM_PARTS, complex)(world, real, imag)


def _log(world: World, z: Any, base: Any = None) -> Any:
    logarithm = _by(complex_rules.ELEMENTARY["log"], cmath.log)
    return logarithm(world, z) if base is None else logarithm(world, z) / logarithm(world, base)


def _polar(world: World, z: Any) -> tuple[Any, Any]:
    return abs(_complex(world, z)), world.call(cmath.phase, z)


def _rect(world: World, size: Any, angle: Any) -> Any:
    if any(kinds.is_complex(as_symbol(world.run, scalar(world, part)).kind) for part in (size, angle)):
        raise TypeError("its arguments must be real")
    return _by(complex_rules.FROM_POLAR, cmath.rect)(world, size, angle)


for _name, _rule in complex_rules.ELEMENTARY.items():
    register(getattr(cmath, _name), _by(_rule, getattr(cmath, _name)))
register(complex, _complex)
register(cmath.log, _log)
register(cmath.phase, _by(complex_rules.ANGLE, cmath.phase))
register(cmath.polar, _polar)
register(cmath.rect, _rect)
