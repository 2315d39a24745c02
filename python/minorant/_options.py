"""The types of what a caller passes."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

Number = float | str | Decimal | Fraction
Bounds = tuple[Number, Number] | list[Number]

Method = Literal[
    "prove", "qlt", "pkc", "ge", "lt", "pkc_li", "ge_li", "lt_li",
    "dkc", "dge", "dlt", "dkc_li", "dge_li", "dlt_li"
]  # fmt: skip


class SymPyExpression(Protocol):
    @property
    def free_symbols(self) -> Any: ...


Objective = str | Callable[..., Any] | SymPyExpression


class Options(TypedDict, total=False):
    """The keywords of `minimize`, `maximize` and `roots`. `prove` has some of them.

    method: "prove", "qlt", or one of the twelve methods of Lera and Sergeyev.
    eps: the accuracy in x, relative to the interval's width.
    digits, bits: more precision. The numbers of the result are then Decimals.
    strict: take every bound from MPFR.
    constraints: comparisons, as strings, SymPy relations, or callables such as `lambda x: x**2 <= 2`.
    params, data: numbers and columns for the names in a string or a SymPy expression.
    args: further arguments of a callable.
    max_trials, timeout: budgets, the second in seconds.
    executor, jobs: evaluate up to `jobs` points of a callable at once.
    journal: a file that keeps each trial of a callable, and from which a later call resumes.
    retry_failed: try the journal's failed trials again.
    trust_journal: go on with the journal's trials although the callable has changed: in any way, or in
        the parts with these names.
    verify: audit the answer of a method that samples with a proof.
    certificate: a file such as "bound.v", for a proof that Coq checks. It is not for roots.
    trace: keep every trial in the result.
    reliability, xi, delta, lipschitz, local_side, local_stop: the parameters of the methods that sample.
    """

    method: Method | None
    eps: Number | None
    digits: int | None
    bits: int | None
    strict: bool
    constraints: Objective | Iterable[Objective]
    params: Mapping[str, Number]
    data: Mapping[str, Iterable[Number]]
    args: tuple[Any, ...]
    max_trials: int | None
    timeout: float | None
    executor: Executor | None
    jobs: int | None
    journal: str | PathLike[str] | None
    retry_failed: bool
    trust_journal: bool | Iterable[str]
    verify: bool
    certificate: str | PathLike[str] | None
    trace: bool
    reliability: Number | None
    xi: Number | None
    delta: Number | None
    lipschitz: Number | None
    local_side: Literal["alternate", "lower"]
    local_stop: Literal["local", "global"]
