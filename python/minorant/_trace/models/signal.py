"""The frequency responses of `scipy.signal`, at frequencies that depend on x."""

import math
from typing import Any

import numpy as np
from scipy import signal

from .. import kinds
from ..arrays import as_array, kind_of, plain
from ..registry import register
from ..world import World


def _vector(world: World, values: Any) -> Any:
    vector = world.call(np.atleast_1d, plain(world, values))
    if vector.ndim != 1:
        raise ValueError("it is modelled for one filter alone")
    return vector


def _frequencies(world: World, given: Any) -> Any:
    """An integer would be their count."""
    frequencies = _vector(world, given)
    if not as_array(world, given).ndim and kinds.has_family(kind_of(frequencies), "int", "bool"):
        raise ValueError("a count of frequencies is not modelled")
    return frequencies


def _freqs(world: World, b: Any, a: Any, worN: Any) -> tuple[Any, Any]:
    w = _frequencies(world, worN)
    top, bottom = (world.call(np.polyval, _vector(world, part), 1j * w) for part in (b, a))
    return w, top / bottom


def _freqs_zpk(world: World, z: Any, p: Any, k: Any, worN: Any) -> tuple[Any, Any]:
    w = _frequencies(world, worN)
    top, bottom = (math.prod(1j * w - root for root in _vector(world, part)) for part in (z, p))
    return w, (k + 0j * w) * top / bottom


def _freqz(world: World, b: Any, a: Any = 1, worN: Any = 512, *, fs: Any = None) -> tuple[Any, Any]:
    w = _frequencies(world, worN)
    delay = world.call(np.exp, -1j * (w if fs is None else math.tau * w / fs))
    top, bottom = (world.call(np.polyval, _vector(world, part)[::-1], delay) for part in (b, a))
    return w * 1.0, top / bottom


register(signal.freqs, _freqs)
register(signal.freqs_zpk, _freqs_zpk)
register(signal.freqz, _freqz)
