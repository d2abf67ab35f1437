"""x ** y and the arctangent for the shares of flow, in forms that the compiler can vectorise.

The C library's pow would take longer than the rest of the wetness index together. For x in (0, 1]
and y in [1, 10], this one is within 2e-5 of the true value, relatively, down to 1e-24.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.jit import inline
from ..terrain.grid import Array

_F = np.float32
_I = np.int32
_MANTISSA_BITS = 23
_SQRT_HALF_BITS = int(_F(np.sqrt(0.5)).view(_I))
_LN2 = float(np.log(2))


@inline
def raise_to(values: Array, exponents: Array, count: int) -> None:
    """In place, on Float32. Results below 2 ** -80 come back as that, which keeps products normal.

    In two loops it is three times as fast: each is short enough for the processor to overlap its steps.
    """
    for i in range(count):
        values[i] = max(exponents[i] * _log2(values[i]), _F(-80))
    for i in range(count):
        values[i] = _exp2(values[i])


@inline
def _log2(x: Any) -> Any:
    """Split x into 2 ** n times m near 1, and sum the series of ln m in (m - 1) / (m + 1)."""
    bits = _F(x).view(_I)
    n = _I(bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    m = _I(bits - (n << _MANTISSA_BITS)).view(_F)
    s = (m - _F(1)) / (m + _F(1))
    s2 = s * s
    return _F(_I(n)) + _F(2 / _LN2) * s * (_F(1) + s2 * (_F(1 / 3) + s2 * (_F(1 / 5) + s2 * _F(1 / 7))))


@inline
def _exp2(x: Any) -> Any:
    """Split x <= 0 into a whole n and a rest, and add n to the exponent of the rest's series."""
    n = _I(x - _F(0.5))
    r = (x - _F(n)) * _F(_LN2)
    series = _F(1) + r * (
        _F(1) + r * (_F(1 / 2) + r * (_F(1 / 6) + r * (_F(1 / 24) + r * (_F(1 / 120) + r * _F(1 / 720)))))
    )
    return _I(_F(series).view(_I) + (n << _MANTISSA_BITS)).view(_F)


@inline
def arctangent(x: Any) -> Any:
    """Of a Float32 from 0 up, within 3e-7 relatively. It starts from the nearest of 0°, 45° and 90°."""
    is_steep, is_middle = x > _F(np.sqrt(2) + 1), x > _F(np.sqrt(2) - 1)
    top = _F(-1) if is_steep else x - _F(1) if is_middle else x
    bottom = x if is_steep else x + _F(1) if is_middle else _F(1)
    t = top / bottom
    t2 = t * t
    tail = _F(1 / 9) - t2 * (_F(1 / 11) - t2 * (_F(1 / 13) - t2 * _F(1 / 15)))
    rest = t - t * t2 * (_F(1 / 3) - t2 * (_F(1 / 5) - t2 * (_F(1 / 7) - t2 * tail)))
    return rest + (_F(np.pi / 2) if is_steep else _F(np.pi / 4) if is_middle else _F(0))
