"""Those of SciPy, imported at the first call. An exact answer needs none, and starts sooner without them."""

from collections.abc import Callable
from typing import Any


def _deferred(name: str) -> Callable[..., Any]:
    def call(*arguments: Any, **keywords: Any) -> Any:
        from scipy import special

        return getattr(special, name)(*arguments, **keywords)

    return call


bdtr, bdtrc, betaincinv, binom, expit = map(_deferred, ("bdtr", "bdtrc", "betaincinv", "binom", "expit"))
gammaln, logsumexp, ndtri, stdtrit = map(_deferred, ("gammaln", "logsumexp", "ndtri", "stdtrit"))
