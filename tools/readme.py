"""Rewrite the README's example, numbers and figure from the catalogue. With --check, only compare them.

The text between ``<!-- NAME -->`` and ``<!-- /NAME -->`` comes from the function of that name.
"""

import argparse
import hashlib
import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import covercert
from covercert.auditing import beyond, statements
from covercert.auditing.findings import CONFIRMED, FALSE, IMPROVED, NOT_REPRODUCED, OPEN
from covercert.auditing.inequalities import INEQUALITIES, OWN_RANGES, Inequality, Quantity
from covercert.catalogue.orders import spans
from covercert.catalogue.store import Catalogue
from covercert.presenting import figures

ROOT = Path(__file__).resolve().parents[1]
FIGURE = "docs/_static/constants.png"
HEADLINES = [INEQUALITIES[f"theorem-2.1-{part}"] for part in ("2a", "2b", "3a", "3b")]


def _signs(text: str) -> str:
    return text.replace("<=", "≤").replace("l_q", "ℓ_q").replace("q^2", "q²")


class Parts:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.audit = statements.decide(catalogue)
        self.past = [e.unbroken for e in beyond.extensions(catalogue) if e.unbroken]
        own = [o for o in OWN_RANGES if (o.codimension, o.distance) in ((4, 5), (5, None))]
        rows = {
            quantity: statements.constant(quantity, catalogue) for quantity in [*HEADLINES, *own, *self.past]
        }
        self.constants = {quantity: row for quantity, row in rows.items() if row and row["complete"]}

    def example(self) -> Iterator[str]:
        text = covercert.bound(1009, distance=5, catalogue=self.catalogue.root).describe()
        yield from ("```console", "$ covercert bound 1009 --distance 5")
        yield text.replace(str(self.catalogue.root), "certificates")
        yield "```"

    def _papers(self, quantity: Quantity) -> str:
        if not isinstance(quantity, Inequality):
            return ""
        return str(quantity.constant) if quantity in HEADLINES else f"{quantity.constant}, conjectured"

    def _table(self) -> Iterator[str]:
        yield "| Bound | For every prime power | The paper's c | Our c | Fields checked in Lean |"
        yield "|---|---|--:|--:|--:|"
        for quantity, row in sorted(self.constants.items(), key=lambda item: item[0].codimension):
            cells = [quantity.formula("c"), quantity.range, self._papers(quantity), f"**{row['constant']}**"]
            yield _signs(f"| {' | '.join(cells)} | {row['proved']} of {row['of']} |")

    def _lean(self) -> str:
        """A statement on one method's code also bounds the least length, for which any code will do."""
        lean = self.catalogue.proved
        bounds = [
            replace(bound, method=None).decide(self.catalogue) if bound.method else self.audit[key]
            for key, bound in INEQUALITIES.items()
        ]
        ours = [row for quantity, row in self.constants.items() if quantity not in self.past]
        text = f"It has accepted {len(lean.entries):,} of the {len(self.catalogue.entries):,} certificates; "
        text += "the others rest on the Python verifier alone."
        if any(len(f.proved or ()) < f.cases for f in bounds) or any(r["proved"] < r["of"] for r in ours):
            return f"The Lean checker does not yet cover every bound. {text}"
        for finding in (self.audit[key] for key, bound in INEQUALITIES.items() if bound.method):
            if missing := finding.cases - len(finding.proved or ()):
                text += (
                    f" Among those are {missing} inverse leximatrices that {finding.title} names, "
                    "so in Lean its bound rests on other codes."
                )
        return (
            "**Every bound of the paper, and our stronger ones on its ranges, was checked by a program "
            "proved correct in Lean.** It checks the codes, from whose lengths exact arithmetic in Python "
            f"gives the constants. {text}"
        )

    def _total(self, verdict: str, *keys: str) -> int:
        return sum(self.audit[key].tally.get(verdict, 0) for key in keys)

    def _findings(self) -> Iterator[str]:
        holding = self._total(CONFIRMED, *INEQUALITIES) + self._total(IMPROVED, *INEQUALITIES)
        share = "all" if holding == len(INEQUALITIES) else f"{holding} of the"
        yield f"The certificates prove {share} {len(INEQUALITIES)} bounds of the paper."
        yield self._lean()
        shortest, lexi = ("table-4", "table-4-d5", "table-5"), ("table-1", "table-2", "table-3")
        r4, arcs, r5 = (f"{self._total(IMPROVED, key)} of {self.audit[key].cases}" for key in shortest)
        yield (
            f"Our codes are shorter than the paper's shortest at {r4} values of q for codimension 4 "
            f"({arcs} with distance 5), and at {r5} for codimension 5."
        )
        for finding in (self.audit[key] for key in shortest):
            if missed := finding.verdicts.get(OPEN):
                yield f"{finding.title}: we have not reached the printed length at q = {spans(missed)}."
        yield (
            f"Of the {sum(self.audit[key].cases for key in lexi):,} leximatrix codes of Tables 1 to 3, "
            f"{self._total(CONFIRMED, *lexi):,} come out as printed and {self._total(NOT_REPRODUCED, *lexi)} "
            f"[differ](docs/differences.md). The [audit](docs/audit.md) also corrects "
            f"{self._total(FALSE, 'table-a')} polynomial of Table A and "
            f"{self._total(FALSE, 'proposition-4.1')} thresholds of Table B."
        )

    def results(self) -> Iterator[str]:
        yield from (*self._table(), "")
        for text in self._findings():
            yield textwrap.fill(text, 125, initial_indent="- ", subsequent_indent="  ")

    def fill(self, readme: str) -> str:
        for part in (self.example, self.results):
            opening, closing = f"<!-- {part.__name__} -->", f"<!-- /{part.__name__} -->"
            before, _, after = re.split(f"{opening}|{closing}", readme)
            readme = "\n".join([before + opening, *part(), closing + after])
        return readme


def fingerprint(figure: Figure) -> str:
    """A hash of what is drawn. Unlike the pixels, it is the same under any version of matplotlib."""
    drawn = [
        (np.round(np.asarray(line.get_xydata()), 6).tolist(), line.get_color())
        for axes in figure.axes
        for line in axes.lines
    ]
    return hashlib.sha256(repr(drawn).encode()).hexdigest()


def refresh(root: Path, catalogue: Catalogue, write: bool) -> list[str]:
    """Name the files under ``root`` that are out of date, and with ``write`` replace them."""
    readme, picture = root / "README.md", root / FIGURE
    old = readme.read_text(encoding="utf-8")
    new, figure = Parts(catalogue).fill(old), figures.draw("constants", catalogue)
    stale = [readme.name] * (new != old)
    if not picture.exists() or fingerprint(figure).encode() not in picture.read_bytes():
        stale.append(FIGURE)
    if write:
        readme.write_text(new, encoding="utf-8")
        if FIGURE in stale:
            figure.savefig(picture, dpi=150, metadata={"Software": None, "Comment": fingerprint(figure)})
    return stale


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--check", action="store_true", help="change nothing; exit 1 if anything is stale")
    check = parser.parse_args().check
    stale = refresh(ROOT, Catalogue(), write=not check)
    for name in stale:
        print(f"{name} is out of date; run python tools/readme.py" if check else f"rewrote {name}")
    return int(check and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
