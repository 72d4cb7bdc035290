"""Reading one linear expression. Nothing is ever evaluated as code."""

import math
import re
from fractions import Fraction
from typing import NoReturn

from b3explore.errors import InputError

NAME = r"[^\W\d]\w*(?:\[\w+(?:, ?\w+)*\]|\(\d+(?:[,_]\d+)*\))*'*"
_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)(?:\.\d*)?|\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3}(?!\d))?"
_TOKEN = re.compile(rf"{_NUMBER}|{NAME}|\*\*|\S")
_FUNCTIONS = ("abs", "sqrt", "log", "ln", "exp", "sin", "cos", "max", "min", "sum", "floor", "ceil")
MOST_NESTED, MOST_DIGITS = 30, 60

# Each variable's coefficient, in the order of their first mention. The constant is under "".
Sum = dict[str, Fraction]


class Expression:
    def __init__(self, written: str) -> None:
        self._tokens, self._at = [*_TOKEN.findall(written), ""], 0
        if written.count("(") > 100 * MOST_NESTED or any(len(t) > MOST_DIGITS for t in self._tokens if t[:1].isdigit()):
            raise InputError("It is too long to read. Multiply the brackets out, and round the numbers.")
        self.sum = self._sum(0)
        if self._next:
            self._unexpected()

    @property
    def _next(self) -> str:
        return self._tokens[self._at]

    def _take(self) -> str:
        self._at += 1
        return self._tokens[self._at - 1]

    def _sum(self, depth: int) -> Sum:
        total: Sum = {}
        while True:
            sign = 1
            while self._next in ("+", "-"):
                sign *= -1 if self._take() == "-" else 1
            for name, factor in self._product(depth).items():
                total[name] = total.get(name, 0) + sign * factor
            if self._next not in ("+", "-"):
                return total

    def _product(self, depth: int) -> Sum:
        product = self._factor(depth)
        while self._next in ("*", "/", "(") or re.match(NAME, self._next):
            if self._next == "/":
                self._take()
                product = _times(product, _reciprocal(self._factor(depth)))
            else:
                self._at += self._next == "*"
                product = _times(product, self._factor(depth))
        return product

    def _factor(self, depth: int) -> Sum:
        token = self._next
        if depth > MOST_NESTED:
            raise InputError("It has too many brackets inside each other. Multiply them out.")
        if token == "-":
            self._take()
            return _times({"": Fraction(-1)}, self._factor(depth + 1))
        if token == "(":
            self._take()
            inner = self._sum(depth + 1)
            if self._next != ")":
                self._unexpected("A bracket is opened but not closed. Add “)”.")
            self._take()
            return inner
        if re.fullmatch(_NUMBER, token):
            return {"": Fraction(self._take().replace(",", ""))}
        if not re.match(NAME, token):
            self._unexpected()
        if token.partition("(")[0].lower() in _FUNCTIONS and ("(" in token or self._tokens[self._at + 1] in ("(", "{")):
            raise InputError(f"“{token}” is a function, and only sums of terms such as 3x are solved. Write it out so.")
        return {self._take(): Fraction(1)}

    def _unexpected(self, at_end: str = "A number or a variable is missing. Finish the sum.") -> NoReturn:
        token = self._next
        if token in ("^", "**"):
            raise InputError("It has a power, and quadratic and other nonlinear terms are not solved. Keep it linear.")
        if token == "|":
            raise InputError("An absolute value is not linear. Write it as two constraints, one for each sign.")
        if token == ",":
            raise InputError("It has a comma inside a sum. Write decimals with a point, as in 2.5x.")
        if token in ("∑", "Σ", "∀") or (token == "." and self._tokens[self._at + 1] == "."):
            raise InputError("Sums over an index, and dots, are not expanded. Write out every term.")
        if token[:1].isdigit():
            raise InputError(
                f"A sign is missing before “{token}”. Put the number first, as in 3x, and + or - between terms."
            )
        raise InputError(f"“{token}” is not understood here. Write terms such as 3x - 2.5y." if token else at_end)


def _times(first: Sum, second: Sum) -> Sum:
    names = [[name for name in part if name] for part in (first, second)]
    if all(names):
        raise InputError(
            f"It multiplies {names[0][0]} by {names[1][0]}, and quadratic terms are not solved. "
            "If a sum is meant, put + or - between them."
        )
    factor, terms = (second[""], first) if names[0] else (first[""], second)
    if abs(factor) > 1e300 or factor.denominator.bit_length() > 4000:
        raise InputError("Its numbers are too large or too small to work with. Use other units.")
    return {name: factor * own for name, own in terms.items()}


def _reciprocal(divisor: Sum) -> Sum:
    if any(divisor):
        raise InputError("It divides by a variable, which is not linear. Multiply both sides by the divisor.")
    if not divisor[""]:
        raise InputError("It divides by zero. Mend the number.")
    return {"": 1 / divisor[""]}


def as_float(number: Fraction | int) -> float:
    return float(number) if -1e300 < number < 1e300 else math.inf if number > 0 else -math.inf
