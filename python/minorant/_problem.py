"""Makes one formula with its constraints of whatever a caller gave."""

import math
import re
from typing import Any

from . import _native, _picture, _sympy
from ._audit import Workshop
from ._callable import TracedCallable
from ._graph import EXACT_INTEGERS, Condition, Graph, Node, Op
from ._trace.paths import Purpose
from ._trace.run import UntraceableError

# The longest constraint, once its definitions are written out.
MOST_CONSTRAINT_LETTERS = 1 << 20


def is_callable(objective: object) -> bool:
    """A SymPy symbol can be called too."""
    return callable(objective) and not hasattr(objective, "free_symbols")


def _nearest(end: Any, infinity: float, params: dict[str, Any] | None) -> float:
    if type(end) is float or (type(end) is int and abs(end) <= EXACT_INTEGERS):
        return float(end)
    try:
        return _native.Formula("x", params, None, False).number(end)
    except ValueError:
        return infinity


def float_ends(ends: tuple[Any, Any], params: dict[str, Any] | None = None) -> tuple[float, float]:
    """The nearest floats."""
    a, b = _nearest(ends[0], -math.inf, params), _nearest(ends[1], math.inf, params)
    if not a <= b:
        # The solver has the words for this.
        _native.optimize(_native.Formula("0", params, None, False), *ends, False, {})
    return a, b


def _is_float(end: object) -> bool:
    return isinstance(end, float) or (isinstance(end, int) and abs(end) <= EXACT_INTEGERS)


def _seconds(options: dict[str, Any]) -> float | None:
    """The timeout. The solver has the words for a bad one."""
    timeout = options.get("timeout")
    return timeout if isinstance(timeout, (int, float)) and 0 <= timeout < math.inf else None


def _listed(constraints: Any) -> list[Any]:
    if constraints is None:
        return []
    return list(constraints) if isinstance(constraints, list | tuple | set) else [constraints]


def _written_out(formula: _native.Formula) -> str:
    """Its text without a header or definitions, which a constraint cannot have."""
    parts: dict[str, str] = {}

    def expanded(text: str) -> str:
        text = re.sub(r"\b[^\W\d]\w*", lambda name: parts.get(name[0], name[0]), text)
        if len(text) > MOST_CONSTRAINT_LETTERS:
            raise ValueError(
                f"a constraint is longer than {MOST_CONSTRAINT_LETTERS} letters when written out"
            )
        return text

    *definitions, body = str(formula).split("; ")
    for name, text in (definition.split(" = ", 1) for definition in definitions):
        parts[name] = f"({expanded(text)})"
    return expanded(body.rpartition(" -> ")[2])


class Givens:
    """What goes with a function or a claim: the ends, the parameters, the data and the constraints."""

    def __init__(self, ends: tuple[Any, Any], options: dict[str, Any]) -> None:
        self._ends = ends
        params, data = options.pop("params", None), options.pop("data", None)
        self._params = {} if params is None else {str(name): value for name, value in dict(params).items()}
        self._data: dict[str, Any] = {} if data is None else {str(name): data[name] for name in data}
        a, b = nearest = float_ends(ends, self._params)
        # A trace leaves out what cannot happen between these.
        self._outer_ends = (
            a if _is_float(ends[0]) else math.nextafter(a, -math.inf),
            b if _is_float(ends[1]) else math.nextafter(b, math.inf),
        )
        self._workshop = Workshop(Graph(self._outer_ends[0]), nearest, "x", self._params, _seconds(options))

    def _check_names(self, subject: Any, args: tuple[Any, ...]) -> None:
        if is_callable(subject) and (self._params or self._data):
            raise ValueError("params and data are for the names in a formula; a callable takes args")
        if args and not is_callable(subject):
            raise ValueError("args are for a callable; a formula takes params")

    def _constraint_texts(self, given: Any) -> list[str]:
        return [own if isinstance(own, str) else self._constraint(own) for own in _listed(given)]

    def _constraint(self, constraint: Any) -> str:
        workshop = self._workshop
        if getattr(constraint, "is_Relational", False):
            return self._comparison(_sympy.constraint(workshop, constraint))
        if not is_callable(constraint):
            raise ValueError(f"a constraint must be a comparison, but got {constraint!r}")
        try:
            traced = TracedCallable(workshop, constraint, (), self._outer_ends, Purpose.CONSTRAINT)
            traced.confirm(workshop.build(traced.value), [])
        except UntraceableError as obstacle:
            raise ValueError(f"a constraint cannot be traced: {obstacle}") from None
        return self._comparison(traced.test or traced.value.is_at_least(1))

    def _comparison(self, test: Condition) -> str:
        """The solver takes a constraint as text, which a result also shows."""
        graph = self._workshop.graph
        if isinstance(test, bool) or test.op not in (Op.LESS, Op.AT_MOST):
            test = graph.node(Op.AT_MOST, graph.of(1), graph.choose(test, 1, 0))
        self._add_columns(test)
        left, right = (_written_out(self._workshop.build(side)) for side in test.operands)
        if test.operands[0].constant is not None:
            return f"{right} {'>' if test.op is Op.LESS else '>='} {left}"
        return f"{left} {'<' if test.op is Op.LESS else '<='} {right}"

    def _add_columns(self, root: Node) -> None:
        for name, values in self._workshop.columns([root]).items():
            if self._data.setdefault(name, values) is not values:
                raise ValueError(
                    f"the name {name} is needed for the data of a constraint; rename that column"
                )


class Problem(Givens):
    """A compiled formula. It takes what belongs to the formula out of the options."""

    def __init__(
        self, objective: Any, ends: tuple[Any, Any], options: dict[str, Any], purpose: Purpose
    ) -> None:
        super().__init__(ends, options)
        self._is_equation = purpose is Purpose.ROOTS
        self._traced: TracedCallable | None = None
        self._translated: _sympy.Translation | None = None
        root = self._root(objective, tuple(options.pop("args", None) or ()), purpose)
        if (constraints := options.pop("constraints", None)) is not None:
            options["constraints"] = self._take_constraints(constraints, objective)
        self._text = objective if root is None else ""
        self.formula = self._compiled(root)
        if (time_left := self._workshop.time_left()) is not None:
            options["timeout"] = time_left

    def _root(self, objective: Any, args: tuple[Any, ...], purpose: Purpose) -> Node | None:
        """None for a string."""
        self._check_names(objective, args)
        if is_callable(objective):
            self._traced = TracedCallable(self._workshop, objective, args, self._outer_ends, purpose)
            return self._traced.value
        if isinstance(objective, str):
            return None
        if not hasattr(objective, "free_symbols"):
            raise ValueError(f"expected a string, a SymPy expression or a callable, but got {objective!r}")
        self._workshop.variable = _sympy.variable_of(objective, self._params)
        self._translated = _sympy.Translation(
            self._workshop, _sympy.as_function(objective, self._is_equation)
        )
        return self._translated.value

    def _take_constraints(self, given: Any, objective: Any) -> list[str]:
        constraints = _listed(given)
        if isinstance(objective, str) and not all(isinstance(constraint, str) for constraint in constraints):
            formula = _native.Formula(objective, self._params, self._data, self._is_equation)
            self._workshop.variable = formula.variable or "x"
        return self._constraint_texts(constraints)

    def _compiled(self, root: Node | None) -> _native.Formula:
        if root is None:
            return _native.Formula(self._text, self._params, self._data, self._is_equation)
        if self._traced:
            # A callable has no data of the caller's, whose names those of its columns could clash with.
            self._data |= self._workshop.data_for(root)
        else:
            self._add_columns(root)
        try:
            return self._workshop.build(root, self._data)
        except ValueError as error:
            if self._traced is None:
                raise
            raise UntraceableError(f"its trace is no formula: {error}") from None

    def rule_out_infinity(self, undefined: list[tuple[float, float]] | None) -> None:
        """`undefined` has the places in which a proof has found that the formula may have no value."""
        if self._traced:
            self._traced.rule_out_infinity([self._workshop.ends] if undefined is None else undefined)

    def rule_out_hidden_roots(self, boxes: list[tuple[float, float]], end: float) -> None:
        """`boxes` are those of the roots that a proof has found up to `end`."""
        if self._traced:
            self._traced.rule_out_hidden_roots(boxes, end)

    def confirm_values(self, answers: list[tuple[float, float]]) -> None:
        """Each is a point, and the value that a proof says is taken there."""
        if self._traced:
            self._traced.confirm_values(answers)

    def confirm(self, answers: list[float], undefined: list[tuple[float, float]] | None = None) -> None:
        """Compares the formula with what it was made from, also at the points that a run has singled out."""
        answers = [x for x in answers if math.isfinite(x)]
        if self._traced:
            self._traced.confirm(self.formula, answers, undefined)
        if self._translated:
            self._translated.confirm(self.formula, answers)

    def shown(self) -> tuple[str, _picture.Scene]:
        """The formula's text, and what a picture of it needs."""
        text = str(self.formula)
        return text, (self._text or text, self._params, self._data, self._is_equation, *self._ends)
