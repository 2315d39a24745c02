"""SymPy expressions as formulas. SymPy is already imported by whoever has one."""

from typing import Any

from ._symbol import UNDEFINED

_SAME = (
    "sin cos tan sec csc cot asin acos atan sinh cosh tanh sech asinh acosh atanh exp Abs sign floor ceiling"
)
_SAME += " erf erfc gamma loggamma digamma polygamma beta besselj Min Max log"

TEMPLATES = {
    "Pi": "pi",
    "Exp1": "exp(1)",
    "NaN": UNDEFINED,
    "GoldenRatio": "((1+sqrt(5))/2)",
    "EulerGamma": "(-digamma(1))",
    "Pow": "({0}^{1})",
    "sinc": "np.sinc({0}/pi)",
    "coth": "(1/tanh({0}))",
    "csch": "(1/sinh({0}))",
    "acot": "atan(1/{0})",
    "factorial": "gamma({0}+1)",
    "Heaviside": "if({0}<0,0,if({0}>0,1,{1}))",
    "Mod": "({0}-{1}*floor({0}/{1}))",
    "StrictLessThan": "{0}<{1}",
    "LessThan": "{0}<={1}",
    "StrictGreaterThan": "{0}>{1}",
    "GreaterThan": "{0}>={1}",
}


def _choice(test: Any, then: str, otherwise: str) -> str:
    match type(test).__name__:
        case "BooleanTrue":
            return then
        case "And":
            for part in test.args:
                then = _choice(part, then, otherwise)
            return then
        case "Or":
            for part in test.args:
                otherwise = _choice(part, then, otherwise)
            return otherwise
        case "Equality":
            return f"if(abs({text(test.lhs)}-{text(test.rhs)})<=0,{then},{otherwise})"
        case "Unequality":
            return _choice(~test, otherwise, then)
    return f"if({text(test)},{then},{otherwise})"


def _name(symbol: Any) -> str:
    """The symbol's name, unless minorant would read that as something else."""
    name: str = symbol.name
    return (
        name if name.isascii() and name.isidentifier() and name[0] != "_" else f"symbol_{name.encode().hex()}"
    )


def text(expression: Any) -> str:
    kind = type(expression).__name__
    if expression.is_Symbol:
        return _name(expression)
    if expression.is_Rational:
        return f"({expression.p}/{expression.q})" if expression.q != 1 else f"({expression.p})"
    if expression.is_Float:
        is_negative, significand, exponent, _ = expression._mpf_
        return f"({'-' * is_negative}{int(significand):#x}p{exponent})"
    if kind == "Piecewise":
        chosen = UNDEFINED
        for value, test in reversed(expression.args):
            chosen = _choice(test, text(value), chosen)
        return chosen
    if kind in ("Sum", "Product"):
        total = text(expression.function)
        for limits in expression.limits:
            total = f"{'sum' if kind == 'Sum' else 'prod'}({total},{','.join(map(text, limits))})"
        return total
    if kind == "Derivative" and not expression.doit().has(type(expression)):
        return text(expression.doit())
    if kind in ("Add", "Mul"):
        return "(" + ("+" if kind == "Add" else "*").join(map(text, expression.args)) + ")"
    if kind in TEMPLATES:
        return TEMPLATES[kind].format(*map(text, expression.args))
    # A function that the user declared with such a name is not the one of that name.
    if kind in _SAME.split() and (type(expression).__module__ or "").startswith("sympy."):
        return f"{kind}({','.join(map(text, expression.args))})"
    raise ValueError(f"SymPy's {kind} is not in minorant's language")


def formula(expression: Any, bound: set[str]) -> str:
    """The text of an expression or an equation, with a header that declares its variable."""
    free = sorted({_name(symbol) for symbol in expression.free_symbols} - bound)
    if len(free) > 1:
        raise ValueError(f"the expression has the free symbols {free}; give all but one in params")
    is_equation = type(expression).__name__ == "Equality"
    body = f"{text(expression.lhs)} = {text(expression.rhs)}" if is_equation else text(expression)
    if free == ["pi"]:
        raise ValueError("a symbol named pi cannot be told from the constant; rename it")
    return "".join(f"{name} -> " for name in free) + body
