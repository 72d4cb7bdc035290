"""An integer program as people type it: an objective, constraints, and what kind each variable is."""

import math
import re
import unicodedata
from fractions import Fraction
from itertools import pairwise

from b3explore import text
from b3explore.errors import InputError
from b3explore.families.program import signs
from b3explore.families.program.draft import EVERY, Aim, Draft, Row, Trait
from b3explore.families.program.model import Model
from b3explore.families.program.sums import NAME, Expression, Sum, as_float

MOST_CHARACTERS = 2_000_000
_AIM = re.compile(r"(?:objective\s*:?\s*)?(max|min)(?:imi[sz]e|imum)?\b\.?\s*:?", re.I)
_AIM_LAST = re.compile(r"(.*?)\s*(?:→|->)\s*(max|min)\w*!?", re.I)
_TITLE = re.compile(r"[\w .()\[\]-]{1,80}:(?!=)")
_REMARK = re.compile(r"(?<=[\w})])\s+[(\[]([^()\[\]≤≥=+*/]+)[)\]]$")
_NUMBERING = re.compile(r"\d+(?:[.-]\d+)*[a-z']?")
# As in "xj integer, j = 1, ..., 4", where the name says enough.
_INDICES = re.compile(r"(?:,\s*(?:for\s+)?|\(|\bfor\s+)(?:all\s+)?[ijk]\s*=\s*1\s*,[\d\s,.nm]*\)?$")
_RUN = re.compile(r"\b([^\W\d]+_?)(\d{1,3})\s*,\s*(?:\.\.\.|\\[lc]?dots)\s*,\s*\1(\d{1,3})\b")
_INTERVAL = re.compile(r"∈\s*\[\s*(-?[\d.]+)\s*,\s*(-?[\d.]+)\s*\]")
_KINDS = {
    "binary": r"∈\s*(?:\{\s*0\s*,\s*1\s*\}|B\b)|\bin\s*\{\s*0\s*,\s*1\s*\}|"
    r"=\s*0(?:\s+or\s+|/|\s*,\s*)1(?![\d,.])|\b(?:bin|binary|binaries|boolean)\b",
    "natural": r"(?:∈|\bin\s)\s*(?:N(?:_?0)?\b|Z(?:\^\w)?\s*[_^]?\{?(?:\+|≥\s*0)\}?)|=\s*0\s*,\s*1\s*,\s*2[\d\s,]*\.*$",
    "whole": r"(?:∈|\bin\s)\s*Z(?:\^\w)?\b|\b(?:int|gin|integers?|integral|whole(?:\s+numbers?)?|generals?)\b",
    "free": r"\b(?:free|urs|unrestricted(?:\s+in\s+sign)?)\b",
    "nonnegative": r"\bnon-?\s?negative\b|(?:∈|\bin\s)\s*R\s*[_^]?\+",
    "continuous": r"(?:∈|\bin\s)\s*R\b|\b(?:continuous|real)\b",
}
_KIND = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()), re.I)
_FILLER = re.compile(r"\b(?:and|are|is|must|be|both|each|where|with|variables?|valued)\b", re.I)
_EVERY = re.compile(r"(?:\bfor\s+)?\b(?:all|every)\b(?:\s+[ij]\b)?|∀\s*[ij]\b", re.I)
_HEADING = re.compile(r"(?:end|bounds?|constraints?|where|with|and)\s*:?", re.I)
_UNSOLVED = "are not solved. Model them with binary variables and linear constraints."
_REFUSED = {
    r"\bsos[12]?\b": f"Special ordered sets {_UNSOLVED}",
    r"^(?:sec|sin)\s|\bsemi-?": f"Semi-continuous variables {_UNSOLVED}",
    r"≠|!=|<>": f"Constraints with ≠ {_UNSOLVED}",
    r"→|->|\bif\b|\bor\b": f"Conditions and alternatives {_UNSOLVED}",
    r"[<>]": "A strict inequality has no best point. Use <= or >=; for whole numbers, x < 5 is x <= 4.",
    r"\.\.\.|\\[lc]?dots": "Dots are not expanded. Write out every variable, or say “all integer”.",
    "§": "“§” is not understood here. Remove it.",
}
_SHARED_RANGE = re.compile(rf"^(-?[\d.]+)\s*≤\s*({NAME}(?:\s*,\s*{NAME})+)\s*≤\s*(-?[\d.]+)")
_COMMA = re.compile(r"(?<!\d),(?![^\[(]*[\])])|,(?!\d)(?![^\[(]*[\])])|(?<=[≤≥=] \d),(?=\s)|\band\b", re.I)
_NAMES = re.compile(rf"\s*{NAME}(?:(?:\s*,\s*|\s+){NAME})*\s*")


def is_program(typed: str) -> bool:
    """Whether a text sets out to be one."""
    if not re.search("max|min", unicodedata.normalize("NFKC", typed[:5000]), re.I):
        return False
    opening = [statement for _, statement in signs.statements(typed[:5000])]
    has_aim = any(_AIM.match(line) or _AIM_LAST.fullmatch(line) for line in opening[:3])
    return has_aim and any(re.search("[≤≥<>]|=.*\\d", line) for line in opening)


def read(typed: str) -> tuple[Model, list[str]]:
    """The model, and notes on whatever might surprise."""
    if len(typed) > MOST_CHARACTERS:
        raise InputError(f"The text is past the limit of {MOST_CHARACTERS:,} characters. Save it as .lp or .mps.")
    reader = _Reader()
    for reader.line, statement in signs.statements(typed):
        try:
            reader.take(statement.rstrip(".,").strip())
        except InputError as error:
            raise InputError(f"Line {reader.line}, “{text.clipped(statement, 60)}”: {error}") from None
    draft = reader.draft
    # A word such as "integer" that stands alone, and heads no list, is meant for all.
    draft.traits += [Trait(0, EVERY, kind) for kind in reader.headings - {trait.kind for trait in draft.traits}]
    return draft.model(typed), draft.notes


class _Reader:
    def __init__(self) -> None:
        self.draft, self.line = Draft(), 0
        self.headings: set[str] = set()
        self._section: list[str] = []  # the kinds of the names that stand under a heading such as "General"

    def take(self, statement: str) -> None:
        if last := _AIM_LAST.fullmatch(statement):
            statement = f"{last[2]} {last[1]}"
        if aim := _AIM.match(statement):
            self._objective(aim[1].lower() == "max", self._without_remark(statement[aim.end() :].strip()))
            return
        title = found[0][:-1].strip() if (found := _TITLE.match(statement)) else ""
        if title:
            statement = f"{title * bool(_KIND.fullmatch(title))} {statement.partition(':')[2]}".strip()
        statement = self._without_remark(_INDICES.sub("", statement).strip())
        statement = _RUN.sub(
            lambda run: ", ".join(f"{run[1]}{at}" for at in range(int(run[2]), int(run[3]) + 1)), statement
        )
        statement = _SHARED_RANGE.sub(r"\2 ≥ \1, \2 ≤ \3", _INTERVAL.sub(r"≥ \1, ≤ \2", statement))
        for pattern, refusal in _REFUSED.items():
            if re.search(pattern, _KIND.sub("", statement), re.I):
                raise InputError(refusal)
        if not _HEADING.fullmatch(statement):
            self._clauses("" if _KIND.fullmatch(title) or _HEADING.fullmatch(title) else title, statement)

    def _without_remark(self, statement: str) -> str:
        """Brackets at its end may hold an equation's number or a few words; but a kind or a variable there counts."""
        if not (found := _REMARK.search(statement)):
            return statement
        before, inside = statement[: found.start()], found[1].strip()
        if _KIND.search(inside):
            return f"{before}, {inside}"
        names = re.findall(NAME, inside)
        is_sum = bool(names) and all(name in self.draft.uses or name in re.findall(NAME, before) for name in names)
        return before if not is_sum and (names or _NUMBERING.fullmatch(inside)) else statement

    def _objective(self, maximize: bool, written: str) -> None:
        if self.draft.aim:
            raise InputError("This is a second objective, and only one is solved. Remove one, or add them up.")
        named = re.match(rf"([\w ]+?)(?:\([^()]*\))?\s*(?::=|[=:])\s*(?:{NAME}\s*=)?", written)
        named = named or re.match(r"((?:[^\W\d]{3,}\s+)+)(?=\d)", written)  # "profit 8x + 5y"
        if re.search("[≤≥=<>]", written := written[named.end() :] if named else written):
            raise InputError("The objective runs into a constraint. Put each on its own line, or a “;” between them.")
        symbol = named[1].split()[-1] if named and named[1].strip() else ""
        self.draft.aim = Aim(maximize, "" if symbol.lower() == "obj" else symbol, self._used(_sum(written)))

    def _used(self, terms: Sum) -> Sum:
        for name in filter(None, terms):
            self.draft.uses.setdefault(name, []).append(self.line)
        return terms

    def _clauses(self, title: str, statement: str) -> None:
        """They are parted by commas. Kinds go with the variables before them, unless the statement opens with one."""
        statement = _KIND.sub(lambda found: f",§{found.lastgroup},", statement)
        statement = _FILLER.sub(lambda found: "," if found[0].lower() == "and" else " ", statement)
        is_general, statement = bool(_EVERY.search(statement)), _EVERY.sub(" ", statement)
        clauses = [clause for part in _COMMA.split(statement) if (clause := part.strip())]
        kinds_lead = bool(clauses) and clauses[0][0] == "§"
        groups: list[tuple[list[str], list[str]]] = [([], [])]  # variables, and their kinds
        listed: list[str] = []  # variables that wait for a kind or a bound
        for clause in clauses:
            names, kinds = groups[-1]
            if clause[0] == "§":
                if kinds_lead and (names or listed):
                    groups += [(listed, kinds[:]), ([], [])]
                elif listed:
                    groups.append((listed, []))
                elif len(names) > 1 and not kinds and statement.count("≥") > 1:
                    self.draft.notes.append(
                        f"In line {self.line}, the last word is taken to cover {text.listing(names)}."
                    )
                listed = []
                groups[-1][1].append(clause[1:])
            elif _NAMES.fullmatch(clause):
                listed += re.findall(NAME, clause)
            else:
                earlier = listed or (names or [EVERY] * is_general) * (clause[0] in "≤≥")
                if kinds and not kinds_lead and clause[0] not in "≤≥":
                    groups.append(([], []))
                groups[-1][0].extend(self._relation(title, clause, earlier))
                listed, self._section = [], []
        kinds = groups[-1][1] if kinds_lead else self._section
        if listed and not kinds:
            raise InputError("It is no constraint, and names no kind. Add <=, >= or =, or a word such as “integer”.")
        if kinds_lead and not (listed or any(names for names, _ in groups)):
            listed, self._section = [EVERY] * is_general, kinds
            self.headings.update(kinds)
        elif any(kinds and not names for names, kinds in groups[: len(groups) - kinds_lead]) and not kinds_lead:
            self.headings.update(groups[-1][1])  # as in "x + y ≤ 4, integer"
        for names, own in [*groups, (listed, kinds)]:
            self.draft.traits += [Trait(self.line, name, kind) for name in names for kind in own]

    def _relation(self, title: str, clause: str, earlier: list[str]) -> list[str]:
        """Returns the variables that it bounds, if that is all that it does. `earlier` ones share the bound."""
        parts = re.split("([≤≥=])", clause)
        if earlier and not parts[0]:
            parts[0], earlier = earlier[-1] or "§", earlier[:-1]
        sums, relations = [{EVERY: Fraction(1)} if part == "§" else _sum(part) for part in parts[::2]], parts[1::2]
        if not relations:
            remedy = (
                "Add <=, >= or =, and a number" if self.draft.aim else "If it is the objective, put max or min first"
            )
            raise InputError(f"It compares nothing. {remedy}.")
        if {"≤", "≥"} <= set(relations):
            raise InputError("Its signs point both ways. Put each constraint on its own line.")
        unknown = [at for at, terms in enumerate(sums) if any(terms) or parts[2 * at] == "§"]
        if not title and len(unknown) == 1 and re.fullmatch(f"§|{NAME}", name := parts[2 * unknown[0]].strip()):
            names = [*earlier, name.replace("§", EVERY)]
            for at, relation in enumerate(relations):
                is_left = at >= unknown[0]
                sides = ("low", "high") if relation == "=" else ("high" if (relation == "≤") == is_left else "low",)
                limit = as_float(sums[at + is_left][""])
                self.draft.traits += [Trait(self.line, name, side, limit) for name in names for side in sides]
            return names
        if earlier:
            raise InputError("A list of variables can share only a bound, as in “x, y >= 0”. Put + or - between terms.")
        if len(sums[-1]) == 1 and re.match(r"\s*[\d.]", parts[-1]):
            self.draft.after_numbers.update(filter(None, sums[-1]))
        for relation, (left, right) in zip(relations, pairwise([*map(self._used, sums)]), strict=True):
            self.draft.rows.append(_row(title, left, relation, right))
        return []


def _sum(written: str) -> Sum:
    if infinite := re.fullmatch(r"\s*([-+]?)\s*∞\s*", written):
        return {"": Fraction(10**400) * (-1 if infinite[1] == "-" else 1)}
    return Expression(written).sum


def _row(title: str, left: Sum, relation: str, right: Sum) -> Row:
    if not any(left):
        left, relation, right = right, {"≤": "≥", "≥": "≤"}.get(relation, "="), left
    terms = {name: left.get(name, Fraction()) - right.get(name, Fraction()) for name in {**left, **right}}
    limit = as_float(-terms.pop("", Fraction()))
    if not terms:
        raise InputError("It compares two numbers, and has no variable. Remove it, or add the variable.")
    return Row(title, terms, -math.inf if relation == "≤" else limit, math.inf if relation == "≥" else limit)
