"""Proves or refutes a claim that is given as a string, a SymPy relation or a callable."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from . import _certificate, _native, _sympy
from ._chain import Chain, joined
from ._graph import Node
from ._options import Bounds, Number, Objective
from ._problem import Givens, float_ends, is_callable
from ._results import Decision, Equality
from ._sampling import ends_of
from ._solve import CUT_SHORT, as_arguments
from ._trace.paths import Purpose
from ._trace.run import UntraceableError
from ._traced_claim import TracedClaim

_DOUBLE_BITS = 53


class Assertion(Givens):
    """A compiled claim, with the options that are left for the solver."""

    def __init__(self, claim: Any, ends: tuple[Any, Any], options: dict[str, Any]) -> None:
        super().__init__(ends, options)
        self._options = options
        self._traced: TracedClaim | None = None
        self._translated: list[_sympy.Translation] = []
        self._chain = self._read(claim, options.pop("args"))
        if self._chain is None:
            self._workshop.variable = _native.Claim(claim, self._params, self._data).variable or "x"
        conditions = dict.fromkeys(side.assumption for side in self._translated)
        self._assumed = [self._comparison(test) for test in conditions if test is not True]
        _sympy.check_constraints(options["constraints"])
        options["constraints"] = self._assumed + self._constraint_texts(options["constraints"])
        self.compiled = (
            self._built(self._chain) if self._chain else _native.Claim(claim, self._params, self._data)
        )

    def _read(self, claim: Any, args: tuple[Any, ...]) -> Chain | None:
        """None for a string."""
        self._check_names(claim, args)
        if is_callable(claim):
            self._traced = TracedClaim(self._workshop, claim, args, self._outer_ends, Purpose.CLAIM)
            return self._traced.chain
        if isinstance(claim, str):
            return None
        relations = _sympy.inequalities(claim, self._params)
        self._workshop.variable = _sympy.variable_of(claim, self._params)
        expressions = dict.fromkeys(side for relation in relations for side in relation.args)
        sides = {side: _sympy.Translation(self._workshop, side) for side in expressions}
        self._translated = list(sides.values())
        return joined(
            Chain((sides[relation.lhs].bare, sides[relation.rhs].bare), (relation.rel_op,))
            for relation in relations
        )

    def _built(self, chain: Chain) -> _native.Claim:
        for side in chain.sides:
            self._add_columns(side)
        later = list(zip(chain.signs, chain.sides[1:], strict=True))
        return _native.Claim.of_graph(
            chain.sides[0], later, self._workshop.variable, self._params, self._data
        )

    def _decided(
        self, claim: _native.Claim, ends: tuple[Any, Any], wants_certificate: bool = False
    ) -> tuple[Decision, str | None]:
        time_left = self._workshop.time_left()
        options = self._options if time_left is None else self._options | {"timeout": time_left}
        fields, certificate = _native.prove(claim, *ends, options, wants_certificate)
        decision = Decision(*fields)
        decision.equalities = tuple(map(Equality._make, decision.equalities))
        decision.claim = str(claim)
        return decision, certificate

    def _is_feasible(self, x: float) -> bool:
        return self._decided(self.compiled, (x, x))[0].status != "infeasible"

    def _check_links(self, chain: Chain, decision: Decision) -> None:
        """A chain is silent where any side is undefined, but `and` is false there if another part is."""
        for link in chain.links():
            alone, _ = self._decided(self._built(link), self._ends)
            if alone.status == "refuted":
                raise ValueError(
                    f"{alone.claim} fails at {alone.exact_x}, where another side of the claim is undefined; "
                    "leave out such points with the bounds or a constraint, or prove each comparison alone"
                )
            decision.trials += alone.trials
            decision.boxes += alone.boxes
            if alone.gaps:
                reasons = dict(zip(decision.gaps + alone.gaps, decision.reasons + alone.reasons, strict=True))
                decision.gaps = tuple(sorted(reasons))
                decision.reasons = tuple(reasons[gap] for gap in decision.gaps)
                decision.status, decision.success = alone.status, False

    def _leave_out_exceptions(self, value: Node, decision: Decision) -> None:
        """`value` is the callable's own, 0 or 1. Where it has none, the claim is silent."""
        alive, _ = self._decided(self._built(Chain((value, value.graph.of(0)), (">=",))), self._ends)
        decision.undefined = alive.undefined
        if not alive.success:
            decision.status, decision.success, decision.equalities = alive.status, False, ()
            decision.gaps, decision.reasons = alive.gaps, alive.reasons

    def _rule_out_infinite_sides(self, chain: Chain, undefined: list[tuple[float, float]]) -> None:
        """SymPy compares infinite numbers, where a formula has no value."""
        for x in {x for low, high in undefined for x in (low, low / 2 + high / 2, high) if math.isfinite(x)}:
            values = {side.bare: side.extended_at(x) for side in self._translated}
            for link in chain.links():
                lesser, greater = (values[side] for side in link.ascending().sides)
                fails = lesser > greater or (lesser == greater and "=" not in link.signs[0])
                if fails and math.inf in (abs(lesser), abs(greater)) and self._is_feasible(x):
                    raise ValueError(
                        f"SymPy finds the claim false at {x:.6g}, where a side is infinite; "
                        "leave out that point with the bounds or a constraint"
                    )

    def _confirm(self, decision: Decision) -> None:
        """Compares the claim with what it was made from."""
        answers = [float(decision.x)] if decision.x is not None and math.isfinite(decision.x) else []
        for side in self._translated:
            side.confirm(self._workshop.build(side.value), answers)
        if self._traced:
            self._traced.confirm_truth(answers)
            for x in answers:
                self._traced.confirm_counterexample(x)
        if decision.status in ("refuted", "infeasible"):
            return
        undefined = [(float(low), float(high)) for low, high in decision.undefined]
        if decision.status == "undefined":
            undefined = [self._workshop.ends]
        if self._traced:
            self._traced.rule_out_failures(undefined, self._is_feasible)
        elif self._chain:
            self._rule_out_infinite_sides(self._chain, undefined)
        if self._chain and len(self._chain.signs) > 1 and undefined:
            self._check_links(self._chain, decision)
        if self._traced and self._traced.is_padded and decision.success:
            self._leave_out_exceptions(self._traced.value, decision)

    def decide(self, wants_certificate: bool) -> tuple[Decision, str | None]:
        decision, certificate = self._decided(self.compiled, self._ends, wants_certificate)
        self._confirm(decision)
        decision.notes += tuple(
            f"the symbol's assumptions are the constraint {text}" for text in self._assumed
        )
        return decision, certificate


def prove(
    claim: Objective,
    bounds: Bounds,
    *,
    constraints: Objective | Iterable[Objective] | None = None,
    params: Mapping[str, Number] | None = None,
    data: Mapping[str, Iterable[Number]] | None = None,
    args: tuple[Any, ...] = (),
    bits: int | None = None,
    strict: bool = False,
    max_trials: int | None = None,
    timeout: float | None = None,
    certificate: _certificate.Destination | None = None,
) -> Decision:
    """Proves an inequality between the two `bounds`, or finds a point at which it fails.

    The claim is a string, a SymPy relation, or a callable such as `lambda x: 0 <= np.sin(x) <= x`. It speaks
    of each point that meets the constraints and at which its sides are defined. No tolerance is involved and
    nothing is sampled, so a callable that cannot be traced raises a ValueError, as other bad input does.
    `Options` describes the keywords.

    >>> prove("sin(x) <= x", (0, math.inf)).status
    'proven'
    >>> prove("sin(x) < 1", (0, 2)).exact_x
    'pi/2'
    """
    ends = ends_of(bounds)
    options = {"constraints": constraints, "params": params, "data": data, "args": as_arguments(args)}
    budgets = {"bits": bits, "strict": strict, "max_trials": max_trials, "timeout": timeout}
    _certificate.check_path(certificate)
    try:
        decision, text = Assertion(claim, ends, options | budgets).decide(certificate is not None)
    except UntraceableError as obstacle:
        raise ValueError(
            f"a claim needs a traced function, but {obstacle}; change that, or write the claim as a string"
        ) from None
    except _native.CutShort as cut:
        trials, *_ = cut.args or [0]
        whole, why = (float_ends(ends, dict(params or {})),), (CUT_SHORT,)
        decision, text = (
            Decision("budget", False, None, None, whole, why, (), (), trials, 0, bits or _DOUBLE_BITS, why),
            None,
        )
    _certificate.deliver(certificate, text, decision)
    return decision
