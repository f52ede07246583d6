"""Arithmetic that is recorded in Python and carried out in the browser, as Vega expressions.

A `Term` has the operators of a number, so a function of `epitools.formulas` that is called with
terms returns the expression for its result.

>>> from epitools import formulas
>>> Signals().code(formulas.odds_ratio(*map(signal, "abcd")))
'((a*d)/(b*c))'
"""

import json
import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from types import SimpleNamespace
from typing import Any, NoReturn, TypeAlias

import numpy as np

Value: TypeAlias = Any
"""A term, or a constant: a number, a string, or a list of values."""


# What NumPy calls when one of its scalars stands to the left of an operator.
_SCALAR_OPERATORS = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
}
_NOT_FOR_NUMPY = (
    "NumPy cannot work on a term, which has no value until it is in the browser. Use the "
    "operators, or the terms' own functions, such as exp, log, least, greatest and where."
)


def _operator(template: str) -> Callable[..., "Term"]:
    return lambda *operands: Term(template, *operands)


class Term:
    """An expression: a template, its operands, and the names of the signals that it depends on."""

    def __init__(self, template: str, *operands: Value, name: str = "") -> None:
        self.template, self.operands = template, tuple(map(term, operands))
        self.inputs: frozenset[str] = frozenset([name] if name else []).union(
            *(operand.inputs for operand in self.operands)
        )

    __add__, __radd__ = _operator("({0}+{1})"), _operator("({1}+{0})")
    __sub__, __rsub__ = _operator("({0}-{1})"), _operator("({1}-{0})")
    __mul__, __rmul__ = _operator("({0}*{1})"), _operator("({1}*{0})")
    __truediv__, __rtruediv__ = _operator("({0}/{1})"), _operator("({1}/{0})")
    __pow__, __rpow__ = _operator("pow({0},{1})"), _operator("pow({1},{0})")
    __lt__, __le__ = _operator("({0}<{1})"), _operator("({0}<={1})")
    __gt__, __ge__ = _operator("({0}>{1})"), _operator("({0}>={1})")
    __and__, __or__ = _operator("({0}&&{1})"), _operator("({0}||{1})")
    __neg__, __invert__, __abs__ = _operator("(-{0})"), _operator("(!{0})"), _operator("abs({0})")
    __mod__, equals = _operator("({0}%{1})"), _operator("({0}==={1})")

    __rand__, __ror__ = _operator("({1}&&{0})"), _operator("({1}||{0})")

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError(
            "== and != cannot compare a term, which has no value until it is in the browser; "
            "write x.equals(y), or ~x.equals(y)."
        )

    def __array_ufunc__(self, function: Any, method: str, *operands: Value, **_: Any) -> "Term":
        scalar = operands[0]
        if isinstance(scalar, np.number) and function.__name__ in _SCALAR_OPERATORS:
            return _SCALAR_OPERATORS[function.__name__](float(scalar), self)
        raise TypeError(_NOT_FOR_NUMPY)

    def __array_function__(self, *_: Any) -> NoReturn:
        raise TypeError(_NOT_FOR_NUMPY)

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(_NOT_FOR_NUMPY)

    def __bool__(self) -> bool:
        raise TypeError("A term has no value until it is in the browser; choose with where().")


class Computed(Term):
    """A term with loops from `_program`, for use in a chart. The still shows ``start`` for it."""

    def __init__(self, work: Term, start: Value) -> None:
        super().__init__("{0}", start)
        self.work, self.inputs = work, work.inputs


class Column(Term):
    """The list of a term's values at each `INDEX` below ``count``.

    Vega works it out, so a still can show it, as it cannot the loops of `_program`.
    """

    def __init__(self, count: Value, entry: Value) -> None:
        super().__init__("", count, entry)
        self.inputs -= INDEX.inputs


def term(value: Value) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, list | tuple):
        return Term(f"[{','.join('{}' for _ in value)}]", *value)
    if isinstance(value, float) and not math.isfinite(value):
        return Term("NaN" if math.isnan(value) else f"({math.copysign(1, value)}/0)")
    literal = json.dumps(value, ensure_ascii=False).replace("{", "{{").replace("}", "}}")
    return Term(f"({literal})" if literal.startswith("-") else literal)


def signal(name: str) -> Term:
    """The current value of a control or a label."""
    return Term(name, name=name)


INDEX = Term("datum.data", name="datum")
"""0, 1, 2 and so on, in a mark that is repeated."""


def substituted(value: Value, replacements: Mapping[str, Term]) -> Term:
    """A term with other terms in place of the named signals. What is `Computed` stays as it is."""
    done: dict[Term, Term] = {}

    def rewritten(x: Term) -> Term:
        if isinstance(x, Computed) or x.inputs.isdisjoint(replacements):
            return x
        if not x.operands:
            return replacements[x.template]
        if x not in done:
            done[x] = Term(x.template, *map(rewritten, x.operands))
        return done[x]

    return rewritten(term(value))


def call(function: str, *arguments: Value) -> Term:
    """A call of one of Vega's functions."""
    return Term(f"{function}({','.join('{}' for _ in arguments)})", *arguments)


exp, log, floor, ceil = (_operator(f"{name}({{0}})") for name in ("exp", "log", "floor", "ceil"))
finite, undefined = _operator("isFinite({0})"), _operator("isNaN({0})")
where, clamp = _operator("({0}?{1}:{2})"), _operator("clamp({0},{1},{2})")
item = _operator("{0}[{1}]")


def least(*values: Value) -> Term:
    return call("min", *values)


def greatest(*values: Value) -> Term:
    return call("max", *values)


CHOICES = SimpleNamespace(minimum=least, maximum=greatest, where=where)
"""Stands in for NumPy, in the library's functions that take it as ``using``."""


def otherwise(value: Value, fallback: Value) -> Term:
    """The value if it is finite, or else the fallback."""
    return where(finite(value), value, fallback)


def every(*conditions: Value) -> Term:
    return reduce(operator.and_, map(term, conditions))


def some(*conditions: Value) -> Term:
    return reduce(operator.or_, map(term, conditions))


# Distributions


def critical_value(level: Value) -> Term:
    """The normal quantile for a two-sided confidence level."""
    return call("quantileNormal", (1 + level) / 2)


def chi_square_tail(x: Value, df: int = 1) -> Term:
    """The chi-square distribution's upper tail, by its recurrence in the degrees of freedom."""
    if df == 1:
        return where(finite(x), 2 * call("cumulativeNormal", -(x**0.5)), math.nan)
    step = (x / 2) ** (df / 2 - 1) * exp(-x / 2) / math.gamma(df / 2)
    return step if df == 2 else step + chi_square_tail(x, df - 2)


# Text


def text(*pieces: Value) -> Term:
    """Pieces of text, joined."""
    return call("join", pieces, "")


def number(x: Value, spec: Value = None) -> Term:
    """A number in a D3 format, or else to two decimals and at least three figures."""
    if spec is None:
        spec = where(x.equals(0), "d", where((abs(x) >= 0.9995) & (abs(x) < 1e9), ",.2f", ".3g"))
    endless = where(x > 0, "∞", where(x < 0, "−∞", "undefined"))
    return where(finite(x), call("format", x, spec), endless)


def brief(x: Term) -> Term:
    """A number for a narrow column, with fewer figures when it is very large or very small."""
    size = abs(x)
    usual = x.equals(0) | ((size >= 0.1) & (size < 100))
    large, small = (size >= 100) & (size < 1e4), (size >= 0.001) & (size < 0.1)
    return where(usual, number(x), number(x, where(large, ",.0f", where(small, ".3f", ".0e"))))


def count(x: Term) -> Term:
    return number(x, where(x >= 1, ",.2~f", ".3~g"))


def percent(x: Term) -> Term:
    return number(x, where((abs(x) < 0.01) & (abs(x) > 1e-12), ".2p", ".1%"))


def p_value(p: Term) -> Term:
    return where(p < 0.0001, "< 0.0001", number(p))


_LONGEST_CODE = 50


class Signals:
    """Turns terms into code. Long pieces become signals, so that each is computed only once."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._codes: dict[Term, str] = {}
        self._starts: dict[str, str] = {}
        self.computed: dict[str, Term] = {}
        self.data: list[dict[str, Any]] = []

    def code(self, value: Value) -> str:
        x = term(value)
        if isinstance(x, Column) and x not in self._codes:
            self._codes[x] = self._column(*x.operands)
        if x not in self._codes:
            code = x.template.format(*map(self.code, x.operands))
            if isinstance(x, Computed):
                name = f"computed{len(self.computed)}"
                self.computed[name], self._starts[name], code = x.work, code, name
            elif len(code) > _LONGEST_CODE and "datum" not in x.inputs:
                code = self._names.setdefault(code, f"t{len(self._names)}")
            self._codes[x] = code
        return self._codes[x]

    def _column(self, count: Term, entry: Term) -> str:
        """Adds a table to the `data`. Its long pieces become fields, as others become signals."""
        fields: dict[str, str] = {}
        codes: dict[Term, str] = {}

        def code(x: Term) -> str:
            if "datum" not in x.inputs:
                return self.code(x)
            if x not in codes:
                codes[x] = x.template.format(*map(code, x.operands))
                if len(codes[x]) > _LONGEST_CODE:
                    codes[x] = "datum." + fields.setdefault(codes[x], f"f{len(fields)}")
            return codes[x]

        last = code(entry)
        steps = [
            {"type": "sequence", "start": 0, "stop": {"signal": self.code(count)}},
            *({"type": "formula", "expr": x, "as": field} for x, field in fields.items()),
            {"type": "formula", "expr": last, "as": "entry"},
        ]
        name = f"column{len(self.data)}"
        self.data.append({"name": name, "transform": steps})
        return self._names.setdefault(f'pluck(data("{name}"),"entry")', f"t{len(self._names)}")

    def definitions(self) -> list[dict[str, str]]:
        starts = [{"name": name, "init": code} for name, code in self._starts.items()]
        return starts + [{"name": name, "update": code} for code, name in self._names.items()]
