"""x ** y for the adaptive flow exponent, in a form that the compiler can vectorise.

The C library's pow would take longer than the rest of the wetness index together. For x in (0, 1]
and y in [1, 10], this one is within 2e-5 of the true value, relatively, down to 1e-24.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.jit import inline

_F = np.float32
_I = np.int32
_MANTISSA_BITS = 23
_SQRT_HALF_BITS = int(_F(np.sqrt(0.5)).view(_I))
_LN2 = float(np.log(2))


@inline
def power(x: Any, y: Any) -> Any:
    """Both are Float32. Results below 2 ** -80 come back as that, which keeps products normal."""
    return _exp2(max(y * _log2(x), _F(-80)))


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
