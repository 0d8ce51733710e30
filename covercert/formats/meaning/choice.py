"""Which matrix of a file is meant. An echo is no second matrix, and neither is a vector."""

import re
from collections.abc import Callable

from covercert.formats.entries import is_entry
from covercert.formats.meaning.prose import Prose
from covercert.formats.meaning.strays import check_no_row_is_lost, refuse_damaged
from covercert.formats.source import UnreadableMatrix, line_finder, masked, numbered, quoted, split_comments
from covercert.formats.written import VECTOR, Flags, Written, listed, role_by_letter

IsEcho = Callable[[Written, Written, Prose], bool]


def _standing(written: Written, flags: Flags) -> int:
    """2 for a matrix, 1 for a vector or a list within a sentence, and 0 for anything less."""
    entries = [entry for row in written.rows[:9] for entry in row.entries[:99]]
    if flags.asks_for(written.name) or (flags.packed and not written.aside):
        return 2
    called = written.roles or (written.assigned and role_by_letter(written.name))
    is_lone = max(len(entries), written.width) < 2 and not called
    is_size = len(written.rows) == 1 and re.fullmatch(r"\d++ x \d++", " ".join(entries))
    if is_lone or is_size or 2 * sum(map(is_entry, entries)) <= len(entries):
        return 0
    if written.assigned and re.search("(?i)weight|distribution", written.name or ""):
        return 1
    nested = written.closed and not (written.table or (written.aside and (flags.packed or len(entries) < 4)))
    large = len(written.rows) > 1 and written.width > (1 if written.assigned else 2) and not written.aside
    return 2 if called or nested or large else int(max(written.width, len(written.rows)) > 2)


def _is_scrap(written: Written) -> bool:
    """A citation such as [1], a lone letter or number, or a short list within a sentence."""
    is_short = len(written.rows) == 1 and written.width < (4 if written.aside else 2)
    return is_short and not (written.closed or written.assigned)


def _is_vector(written: Written, beside_closed: bool) -> bool:
    """Whether its name shows that it is no stray row, and no polynomial either."""
    name = written.name or ""
    variable = written.assigned and not written.wrapped and (beside_closed or re.fullmatch("[a-z]", name))
    return bool(re.search(VECTOR, name) or variable) and not re.search("modul|poly", name)


def _without_echoes(matrices: list[Written], prose: Prose, is_echo: IsEcho) -> list[Written]:
    kept: list[Written] = []
    for written in matrices:
        for first in kept[-4:]:
            below = written.line > first.rows[-1].lines[-1] and not written.part
            renamed = written.assigned and written.name != first.name
            if below and not renamed and is_echo(first, written, prose):
                first.notes.append(f"line {written.line} repeats the matrix")
                first.roles = first.roles or written.roles
                break
        else:
            kept.append(written)
    return kept


def _pick(matrices: list[Written], text: str, flags: Flags) -> Written:
    """The only matrix, or the one that ``--name`` gives by its name or its number."""
    named = [w for i, w in enumerate(matrices, 1) if flags.asks_for(w.name) or flags.asks_for(str(i))]
    chosen = matrices if flags.name is None else named
    for written in chosen[:12]:
        if written.fault:
            raise UnreadableMatrix(written.fault)
        if not written.closed:
            check_no_row_is_lost(text, written)
    listing = ", ".join(
        f"{i}{f' or {w.name}' * bool(w.name)} (line {w.line}, {len(w.rows)} x {w.width})"
        for i, w in enumerate(matrices[:12], 1)
    ) + ", ..." * (len(matrices) > 12)
    if not chosen:
        raise UnreadableMatrix(f"no matrix is named {quoted(str(flags.name))}; --name takes {listing}")
    if len(chosen) > 1:
        joined = "; if they are parts of one, give its number of rows with --rows" * chosen[0].part
        raise UnreadableMatrix(
            f"the input holds {len(matrices)} matrices; choose one with --name: {listing}{joined}"
        )
    if (change := chosen[0].change) and not (flags.rows or flags.identity):
        name = f"--name {chosen[0].name} or " if chosen[0].name and not flags.name else ""
        raise UnreadableMatrix(
            f"line {change[0]}: {quoted(change[1])} may change the matrix, and input is never evaluated; "
            f"print the result, or give --identity for [I | A], or {name}--rows N to take it as it is"
        )
    chosen[0].notes += [f"it is one of {len(matrices)} matrices: {listing}"] * (len(matrices) > 1)
    return chosen[0]


def choose(text: str, found: list[Written], flags: Flags, is_echo: IsEcho) -> tuple[Written, Prose, Prose]:
    """The matrix, all the prose of the file, and the prose that speaks of this matrix."""
    text, comments = split_comments(text)
    top = max((_standing(written, flags) for written in found), default=0)
    if not found or (all(map(_is_scrap, found)) and numbered(masked(text, [found[0].span]))):
        for number, line in (lines := numbered(text)[:99]):
            refuse_damaged(number, line)
        where = f"; line {lines[0][0]} is {quoted(lines[0][1].strip())}" if lines else ""
        raise UnreadableMatrix(f"found no matrix: no line consists of field elements{where}")
    matrices = [written for written in found if _standing(written, flags) == top]
    closed = all(written.closed for written in matrices)
    vectors = [
        written for written in found if _standing(written, flags) < top and _is_vector(written, closed)
    ]
    text = masked(text, (written.span for written in matrices + vectors))
    prose = Prose(sorted(numbered(text) + comments))
    own = {line for w in matrices for row in w.rows for line in (row.lines[0], row.lines[-1])}

    matrices = _without_echoes(matrices, prose, is_echo)
    written = _pick(matrices, text, flags)
    passed = {line for line, words in prose.lines if words.strip("[](),; ")} | {w.line for w in vectors}
    if passed := passed - own:
        written.notes.append(f"read as text, not as rows: {listed('line', sorted(passed))}")
    if len(matrices) == 1:
        return written, prose, prose
    start = max((w.span[1] for w in matrices if w.span[1] <= written.span[0]), default=0)
    first = line_finder(text)(start)
    above = [(line, words) for line, words in comments if first <= line <= written.line]
    return written, prose, Prose(numbered(text[start : written.span[0]], first) + above)
