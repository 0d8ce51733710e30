"""Following a matrix through a program, which is never executed.

It is followed outwards through the calls around it, and then through the variables that hold it. A known
call says something about it, such as its field. Any other operation gives a *changed* value.
"""

import re
from bisect import bisect
from collections import defaultdict
from dataclasses import replace
from functools import partial

from covercert.formats.notations.calls import ARGUMENTS, Definition, apply
from covercert.formats.source import MASK, check_limit, line_finder, quoted
from covercert.formats.written import Flags, Written, role_by_letter, roles_by_name
from covercert_verifier.format import limits

_MAX_STEPS, _MAX_COPIES = 10_000, 100
_FACTOR = rf"(?P<others>(?:One|Identity|Z)\({ARGUMENTS}\)|[a-z]\w*+(?![.(]))(?:\^\d++)?"
# Operators, methods and coercions, each with the call that it stands for.
_SUFFIXES = [
    (re.compile(rf"\s*+\*\s*+{_FACTOR}"), "*"),
    (re.compile(r"(?:\s*+\*\s*+(Mod)\(1,| *+\.?%| *+mod\b) *+(?P<others>\d++)(?(1)\))"), "mod"),
    (re.compile(r"(?:\.?'|~(?=;|\s*+$))(?P<others>)"), "transpose"),
    (re.compile(rf"(?P<callee>\.[A-Za-z]\w*+)(?:\((?P<others>{ARGUMENTS})\))?"), r"\g<callee>"),
]
_PREFIXES = [
    (re.compile(rf"\b{_FACTOR}\s*+\*\s*+\Z"), "*"),
    (re.compile(r"\bMod\(1, ?(?P<others>\d++)\)\s*+\*\s*+\Z"), "mod"),
    (
        re.compile(rf"\b(?P<callee>\w++\({ARGUMENTS}\)|\w{{1,3}}|\w++(?= !|! ?\Z))\s*+!\s*+(?P<others>)\Z"),
        r"\g<callee>",
    ),
    (re.compile(r"\bLinearCode ?<(?P<others>[^|]*+)\|\s*+\Z"), "LinearCode"),
    (re.compile(r"\\(?P<others>)\Z"), "copy"),  # Magma's \[1, 0, ...]
]
_OPERATOR_AFTER = re.compile(
    r"[ \t]*+(?:[-+^/@%|{\[]|mod\b|\.[*^]|[=!~]=|(?:&|\.?[<>]=?) ?\d)|\s*+\*|\s*+[+^][ \w]|[(\x01]"
)
_OPERATOR_BEFORE = re.compile(r"(?:(?<![-*])[-+^@/]|%|[=(] ?[~!])[ \t]*+\Z|(?<!\*)\*\s*+\Z")
_TARGET = r"""(?<![\w.^\\])(?:\w++\.)?["']?(?P<name>[A-Za-z_]\w*+)(?:(?:\[\w*+\])*+\s*+:?=(?!=)|["'] ?:)"""
_SIGN = re.compile(r"(?:\.?<\w++>|, ?\w++)?\s*+:?=(?!=)\s*+")  # as in F.<a> = GF(4)
_EDIT_BEFORE = re.compile(r"\b(?:Add|Append|Remove|Swap|Unbind|push)\w*!?\(\s*+\Z|[(,] ?~\Z|\bdel \Z")
_EDIT_AFTER = re.compile(  # after any subscripts
    r"(?<=[\])}\x01])\s*+:?=(?!=)|\s*+(?:\.?[-+*^@|&]|\.):?=(?!=)|\.(?:append|extend|pop|insert|remove|reverse"
    r"|resize|fill\b|set_block|(?:set|swap|rescale|permute|add_multiple_of)_(?:row|col))"
)
_LOOP = re.compile(r"\bfor (\w++) in \Z")
_RESHAPES = re.compile(
    r"(?i)concat|(?<!\.)join(?!str)|stack|[hv]cat|[rc]bind|augment|block(?!_?(?:len|size))|eye|identity"
    r"|delete|shorten|punctur|extend|^\[.*(?-i:\bI_?[\dkr]?\b)"
)


class Program:
    """A text whose matrices are masked, with an index of its brackets and names."""

    def __init__(self, text: str) -> None:
        self.text, self.steps = text, 0
        self._line = line_finder(text)
        self.closers: dict[int, int] = {}  # by opening bracket
        self.marks, self.opened = [-1], [-1]  # each bracket, and the innermost one that is open after it
        self.unmatched: list[int] = []
        self.uses: dict[str, list[tuple[int, int]]] = defaultdict(list)
        stack = [-1]
        for count, token in enumerate(re.finditer(r"[\[\](){}]|(?<![\w.'\"])[A-Za-z_]\w*+", text)):
            check_limit(count, limits.MAX_ENTRIES, "names and brackets")
            if token[0] not in "[](){}":
                self.uses[token[0]].append(token.span())
                continue
            if token[0] in "[({":
                check_limit(len(stack), limits.MAX_NESTING, "levels of nesting")
                stack.append(token.start())
            elif stack[1:] and text[stack[-1]] + token[0] in ("[]", "()", "{}"):
                self.closers[stack.pop()] = token.start()
            elif token[0] == "]":
                self.unmatched.append(token.start())
            self.marks.append(token.start())
            self.opened.append(stack[-1])
        self.unmatched += stack[1:]

    def _left(self, position: int) -> str:
        return self.text[max(0, position - 200) : position]

    def _enclosing(self, position: int) -> int | None:
        opener = self.opened[bisect(self.marks, position - 1) - 1]
        return opener if opener in self.closers else None

    def _statement_end(self, start: int) -> int:
        end = start
        while end < min(len(self.text), start + 400) and self.text[end] not in ";\n":
            end = self.closers.get(end, end) + 1
        return end

    def _change(self, start: int) -> tuple[int, str]:
        statement = self.text[start : self._statement_end(start)]
        return self._line(start), " ".join(re.sub(f"{MASK}+", "...", statement).split())

    def _definition(self, before: int, name: str) -> Definition:
        for start, end in reversed(self.uses.get(name, [])[:200]):
            if start < before and (sign := _SIGN.match(self.text, end)) and self._enclosing(start) is None:
                right = self.text[sign.end() : self._statement_end(sign.end())]
                return Definition(self._line(start), name + sign[0], right.strip())
        return Definition(self._line(before), "", name)

    def _step(self, value: Written, start: int, end: int) -> tuple[int, int, bool] | None:
        """Apply what touches an expression. Gives the wider expression, and whether the step was known."""
        check_limit(self.steps, _MAX_STEPS, "operations on matrices")
        self.steps += 1
        text, left, scope = self.text, self._left(start), partial(self._definition, start)
        for pattern, callee in _SUFFIXES if not left.endswith("'") else ():
            if match := pattern.match(text, end, end + 400):
                return start, match.end(), apply(value, match.expand(callee), match["others"] or "", scope)
        for pattern, callee in _PREFIXES:
            if match := pattern.search(left):
                return start - len(match[0]), end, apply(value, match.expand(callee), match["others"], scope)
        known = not (_OPERATOR_AFTER.match(text, end) or _OPERATOR_BEFORE.search(left))
        opener = self._enclosing(start)
        if opener is None or (known and re.search(rf"{_TARGET}\s*+\Z", left)):
            return None if known or value.change else (start, end, False)
        closer = self.closers[opener]
        others = f"{text[opener + 1 : start][-400:]},{text[end:closer][:400]}"
        if text[opener] != "{" and (
            call := re.search(rf"[\w.]++(?:\({ARGUMENTS}\)\.?)?\Z", self._left(opener))
        ):
            if text[opener] == "[" and re.fullmatch(r"Int\d*", call[0]):  # Julia's typed list of rows
                value.flat = False
            return opener - len(call[0]), closer + 1, apply(value, call[0], others, scope) and known
        if others := others.strip(" \t\n\f,;\\$"):
            if (start, end) == value.span:
                value.fault = f"line {self._line(start)}: the list of rows also holds {quoted(others)}"
            return opener, closer + 1, False
        value.closed = True  # an outer list
        value.flat &= (start, end) != value.span or text[opener - 1 : opener] == "\\"
        return opener, closer + 1, known

    def _is_edited(self, start: int, end: int) -> bool:
        """Whether this use of a name alters what it holds, or a part of that."""
        while end in self.closers or self.text.startswith(MASK, end):  # the [i] of H[i] passes for a vector
            end = self.closers.get(end, end) + 1
        return bool(_EDIT_BEFORE.search(self._left(start)) or _EDIT_AFTER.match(self.text, end))

    def _values(self, value: Written, start: int, end: int, depth: int = 0) -> list[Written]:
        """The values that arise from one occurrence: that of its statement, those within it, later ones."""
        check_limit(depth, _MAX_COPIES, "assignments of one matrix")
        values = [value := replace(value, name=None)]
        while (before := replace(value)) and (step := self._step(value, start, end)):
            start, end, known = step
            if not known:
                value.change, value.roles = self._change(start), frozenset()
                values.append(before)
        target = re.search(_TARGET + (r"[^;=\n]*+\Z" if value.change else r"\s*+\Z"), self._left(start))
        if target is None:
            return values
        value.name, value.roles = target["name"], value.roles or roles_by_name(target["name"])
        stop = len(self.text)
        for start, after in self.uses[target["name"]]:
            if not end < start < stop:
                continue
            loop = _LOOP.search(self._left(start))  # a row may be edited under the name that a loop gives it
            for use in [(start, after), *(self.uses.get(loop[1], [])[:99] if loop else ())]:
                if use[0] >= start and self._is_edited(*use):
                    return [*values, replace(value, change=self._change(use[0]))]
            sign = _SIGN.match(self.text, after)
            if sign and self._enclosing(start) is None:
                stop = self._statement_end(sign.end())  # from there on the name holds something else
            elif not sign or "," in sign[0]:  # a use, and not the name of a keyword argument
                values += self._values(value, start, after, depth + 1)
        return values

    def follow(self, written: Written, flags: Flags) -> Written:
        """The matrix as it is named by the flag, as it reaches a code, or as it stands in H or G."""
        for place in self.unmatched[:99]:  # a round bracket on another line may belong to prose
            gap = self.text[min(place, written.span[1]) : max(place, written.span[0])][:999]
            if self.text[place] == "]":
                written.fault = f"line {self._line(place)}: a bracket closes that was never opened"
            elif self.text[place] == "[" or not ("\n" in gap and re.search(r"[^\W\d]{2}", gap)):
                written.fault = f"line {self._line(place)}: a bracket is never closed; is the file cut short?"
        values = self._values(written, *written.span)
        asked = [value for value in values if flags.asks_for(value.name)]
        coded = [value for value in values if value.roles and not value.change]
        lettered = [value for value in values if role_by_letter(value.name)]
        first = (asked or coded or lettered or values)[0]
        last = max(i for i, value in enumerate(values) if value is first or value.name == (first.name or 0))
        meant = _merged(values[last], values[last + 1 :])
        for value in values if not asked else ():  # the program may go on to build the code that is meant
            if value.change and (_RESHAPES.search(value.change[1]) or (value.roles and not coded)):
                meant.change = meant.change or value.change
        named = [value for value in asked + lettered + values if value.name and not value.change]
        return replace(meant, name=named[0].name if named else None, assigned=bool(named))


def _merged(value: Written, later: list[Written]) -> Written:
    """A value, with what is learnt from its later uses as the same matrix."""
    alike = [value, *(other for other in later if not other.change and other.points == value.points)]
    merged = replace(max(alike, key=lambda w: (len(w.rows), len(w.orders), w.reduces)), change=value.change)
    for other in alike:
        merged.roles, merged.orders = merged.roles | other.roles, merged.orders | other.orders
        merged.numbering = merged.numbering if other.numbering in (None, merged.numbering) else "unstated"
    return merged
