"""Makes one formula with its constraints of whatever a caller gave."""

import math
from collections.abc import Callable
from typing import Any

from . import _native, _sympy, _tracing
from ._symbol import Context, Symbol, Truth, UntraceableError


def is_callable(objective: object) -> bool:
    """A SymPy symbol can be called too."""
    return callable(objective) and not hasattr(objective, "free_symbols")


class Problem:
    """A compiled formula. It takes what belongs to the formula out of the options."""

    def __init__(
        self,
        objective: Any,
        ends: tuple[Any, Any],
        options: dict[str, Any],
        is_equation: bool,
        ignored: float,
    ) -> None:
        self.ends, self.is_equation = ends, is_equation
        self.params: dict[str, Any] = {
            str(name): value for name, value in dict(options.pop("params", None) or {}).items()
        }
        data = options.pop("data", None)
        self.data: dict[str, Any] = {} if data is None else {str(name): data[name] for name in data}
        args = options.pop("args", ())
        self.function: Callable[[Any], Any] | None = None
        self.context = Context()
        if is_callable(objective):
            if self.params or self.data:
                raise ValueError("params and data are for the names in a formula; a callable takes args")
            self.function = (lambda x: objective(x, *args)) if args else objective
            paths = _tracing.trace(self.context, self.function, ignored)
            self.body = paths.text
            self._rule_out_exceptions(paths)
        elif args:
            raise ValueError("args are for a callable; a formula takes params")
        elif isinstance(objective, str):
            self.body = objective
        elif hasattr(objective, "free_symbols"):
            self.body = _sympy.formula(objective, {*self.params, *self.data})
        else:
            raise ValueError(f"expected a string, a SymPy expression or a callable, but got {objective!r}")
        self._take_constraints(options)
        self.formula = self._compile(self.body)
        if self.function:
            _tracing.compare(self.formula, self.function, self._probes())
        self.text = self.context.preamble() + self.body

    def _compile(self, body: str) -> _native.Formula:
        self.data |= self.context.data
        try:
            return _native.Formula(self.context.preamble() + body, self.params, self.data, self.is_equation)
        except ValueError as error:
            if self.function is None:
                raise
            raise UntraceableError(f"its trace is no formula: {error}") from None

    def _probes(self) -> list[float]:
        def as_float(end: Any, infinity: float) -> float:
            try:
                return end if type(end) is float else self.formula.number(end)
            except ValueError:
                return infinity

        return _tracing.probes(as_float(self.ends[0], -math.inf), as_float(self.ends[1], math.inf))

    def _rule_out_exceptions(self, paths: _tracing.Paths) -> None:
        """A path that raises must lie outside the interval, as one that checks its argument does."""
        if paths.raises == "0":
            return
        status, _, x, reached, *_ = _native.optimize(self._compile(paths.raises), *self.ends, True, {})
        if status != "proven" or reached != 0:
            paths.function(x)
            raise UntraceableError(f"on a symbolic x, one of its paths raises {paths.error!r}")

    def _take_constraints(self, options: dict[str, Any]) -> None:
        given = options.pop("constraints", None)
        if given is None:
            return
        constraints = list(given) if isinstance(given, list | tuple | set) else [given]
        if self.function is None and any(map(is_callable, constraints)):
            self.context.variable = self._compile(self.body).variable or "x"
        options["constraints"] = [self._constraint(constraint) for constraint in constraints]

    def _constraint(self, constraint: Any) -> str:
        if isinstance(constraint, str):
            return constraint
        if getattr(constraint, "is_Relational", False):
            return _sympy.text(constraint)
        if not is_callable(constraint):
            raise ValueError(f"a constraint must be a comparison, but got {constraint!r}")
        tests: list[str] = []

        def run(x: Any) -> Any:
            holds = constraint(x)
            if isinstance(x, Symbol):
                if not isinstance(holds, Truth | bool):
                    raise UntraceableError("it gives no comparison, such as x**2 <= 2")
                tests.append(holds.test if isinstance(holds, Truth) else "")
            return holds

        try:
            paths = _tracing.trace(self.context, run, math.nan)
            self.formula = self._compile(paths.text)
            _tracing.compare(self.formula, constraint, self._probes())
        except UntraceableError as obstacle:
            raise ValueError(f"a constraint cannot be traced: {obstacle}") from None
        return tests[0] if paths.count == 1 and tests[0] else f"{paths.text}>=1"

    def confirm(self, points: list[float]) -> None:
        """Compares a trace with its callable at the points that a run has singled out."""
        if self.function:
            _tracing.compare(self.formula, self.function, [x for x in points if math.isfinite(x)])

    def shown(self) -> str:
        return str(self.formula)

    def scene(self) -> tuple[str, dict[str, Any], dict[str, Any], bool, object, object]:
        return self.text, self.params, self.data, self.is_equation, *self.ends
