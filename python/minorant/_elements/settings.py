"""The options of a call on an array."""

import math
from collections.abc import Mapping
from typing import Any

from .. import _native
from .._options import Options as OptionsOfOne
from .._problem import is_callable

_OF_THE_SOLVER = ("eps", "max_trials", "strict")
_KNOWN = (*_OF_THE_SOLVER, "args", "params", "data", "constraints", "timeout", "progress")


def _check_names(options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if name in _KNOWN or (name == "method" and value == "prove"):
            continue
        if name in OptionsOfOne.__annotations__:
            raise ValueError(f"{name} is for one problem, and not for an array; loop over the elements")
        raise TypeError(f"there is no option `{name}`; there are {', '.join(sorted(_KNOWN))}")


class Settings:
    def __init__(self, function: Any, given: Mapping[str, Any]) -> None:
        options = {name: value for name, value in given.items() if value is not None}
        _check_names(options)
        args, data = options.get("args", ()), options.get("data", {})
        # A lone array is one argument.
        self.args = tuple(args) if isinstance(args, tuple | list) else (args,)
        self.params = {str(name): value for name, value in dict(options.get("params", {})).items()}
        self.data = {str(name): data[name] for name in data}
        self._check_subject(function)
        self.progress = options.get("progress")
        self.timeout = options.get("timeout", math.inf)
        if not (isinstance(self.timeout, int | float) and self.timeout >= 0):
            raise ValueError(f"timeout must be a number of seconds, but is {self.timeout!r}")
        constraints = options.get("constraints", [])
        self._constraints = (
            list(constraints) if isinstance(constraints, list | tuple | set) else [constraints]
        )
        self.constraint_texts = [own for own in self._constraints if isinstance(own, str)]
        # What the native side is given, and what the functions for one problem are given.
        self.of_solver = {name: options[name] for name in _OF_THE_SOLVER if name in options}
        # The solver has the words for a bad one.
        _native.roots(_native.Formula("x", None, None, True), 0, 1, True, self.of_solver)
        if self._constraints:
            self.of_solver["constraints"] = self._constraints
        self.of_one = self.of_solver | {name: options[name] for name in ("data",) if name in options}

    def _check_subject(self, function: Any) -> None:
        if not (isinstance(function, str) or callable(function) or hasattr(function, "free_symbols")):
            raise ValueError(f"expected a string, a SymPy expression or a callable, but got {function!r}")
        if is_callable(function) and (self.params or self.data):
            raise ValueError("params and data are for the names in a formula; a callable takes args")
        if self.args and not is_callable(function):
            raise ValueError("args are for a callable; a formula takes params")

    def obstacle(self, function: Any) -> str:
        """Why the elements cannot be solved together, if they cannot."""
        if len(self.constraint_texts) < len(self._constraints):
            return "a constraint is no string"
        return "a SymPy expression is given data" if self.data and not isinstance(function, str) else ""
