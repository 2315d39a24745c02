"""A `method=` for `scipy.optimize.minimize_scalar`."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ._options import Bounds
from ._solve import minimize


def scipy_method(
    function: Callable[..., Any],
    args: tuple[Any, ...] = (),
    bounds: Bounds | None = None,
    bracket: object = None,
    **options: Any,
) -> Any:
    """Makes `minimize_scalar` find the global minimum within `bounds`, or on the whole line without them.

    A `bracket` is only where SciPy starts, so it is not needed. `tol` and `xatol` are taken as eps, and
    `maxiter` as max_trials. The result has the fields of `Result` too, with the status in `message`.
    """
    from scipy.optimize import OptimizeResult

    options.pop("disp", None)
    for theirs, ours in (("tol", "eps"), ("xatol", "eps"), ("xtol", "eps"), ("maxiter", "max_trials")):
        if theirs in options:
            options.setdefault(ours, options.pop(theirs))
    best = minimize(function, ("-inf", "inf") if bounds is None else bounds, args=args, **options)
    own = {field.name: getattr(best, field.name) for field in fields(best) if not field.name.startswith("_")}
    message = "; ".join((best.status, *best.notes))
    return OptimizeResult(
        own, status=int(not best.success), message=message, nfev=best.trials, nit=best.trials
    )
