"""One matrix in every notation and as people save it."""

import textwrap

import galois
import numpy as np
import pytest

from covercert.formats import UnreadableMatrix
from covercert.formats.reading import read_matrix

H = [[1, 0, 0, 1, 1, 12], [0, 1, 0, 1, 2, 5], [0, 0, 1, 1, 3, 11]]
A, B, C = (" ".join(map(str, row)) for row in H)
PLAIN = f"{A}\n{B}\n{C}\n"
CSV = PLAIN.replace(" ", ",")
TEX = PLAIN.replace(" ", " & ").replace("\n", " \\\\\n")
FLAT = ", ".join(PLAIN.split())
POINTS = list(zip(*H, strict=True))

PRIME_FIELD = {
    "plain": PLAIN,
    "no final line end": PLAIN.strip(),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "blank rows": f"\n{A}\n\n{B}\n \n{C}\n\n",
    "title": "Table 3: a [6, 3, 4]_13 code, q = 13, found 2021-03-04\n" + PLAIN + "Source: page 12\n",
    "parameters above": "[6,3,4]\n" + PLAIN,
    "name above": "H\n" + PLAIN,
    "name in front": f"H = {A}\n    {B}\n    {C}\n",
    "size line": "3 6\n" + PLAIN,
    "comments": f"# 1 2 3 4 5 6\n{A} # first\n// more\n{B}\n{C}\n",
    "typographic minus": PLAIN.replace("12", "\u22121").replace("11", "\u20132"),
    "no-break spaces": PLAIN.replace(" ", "\xa0"),
    "full width": PLAIN.replace("1", "\uff11"),
    "partition": "1 0 0 | 1 1 12\n0 1 0 | 1 2 5\n0 0 1 | 1 3 11\n",
    "markdown": "|c1|c2|c3|c4|c5|c6|\n|---|\n" + "".join(f"|{r.replace(' ', '|')}|\n" for r in (A, B, C)),
    "one line": f"{A}; {B}; {C}",
    "wrapped": "1 0 0 1\n1 12\n0 1 0 1\n2 5\n0 0 1 1\n3 11\n",
    "wrapped with an indent": "1 0 0\n   1 1 12\n0 1 0\n   1 2 5\n0 0 1\n   1 3 11\n",
    "wrapped at commas": "1,0,0,\n1,1,12\n0,1,0,\n1,2,5\n0,0,1,\n1,3,11\n",
    "wrapped by backslash": PLAIN.replace("12", "1\\\n2"),
    "CSV": CSV,
    "semicolons": "sep=;\n" + PLAIN.replace(" ", ";") + ";;;;;\n",
    "tabs": PLAIN.replace(" ", "\t"),
    "quoted": "".join(",".join(f'"{x}"' for x in row) + "\n" for row in H),
    "heading": "x1,x2,x3,x4,x5,x6\n" + CSV,
    "margins": "".join(f",{line},,\n" for line in CSV.split()),
    "pandas": ",0,1,2,3,4,5\n" + "".join(f"{i},{line}\n" for i, line in enumerate(CSV.split())),
    "savetxt": "".join(" ".join(f"{x:.18e}" for x in row) + "\n" for row in H),
    "scientific": CSV.replace("12", "1.2E+01").replace("5", "5E+00"),
    "nested lists": str(H),
    "JSON object": f'{{"q": 13, "H": {H}}}',
    "wrapped lists": textwrap.fill(str(H), 20),
    "braces": str(H).replace("[", "{").replace("]", "}"),
    "tuples": str(tuple(map(tuple, H))),
    "NumPy str": str(np.array(H)),
    "NumPy repr": "H = np." + repr(np.array(H, dtype=np.uint8)),
    "sympy": f"Matrix({H})",
    "MATLAB": f"H = [{A};\n{B};\n{C}];",
    "PARI": "Mod(1,13)*[" + CSV.strip().replace("\n", ";") + "]",
    "GAP integers": f"gap> H := {H} * One(GF(13));;\ngap> C := CheckMatCode(H, GF(13));",
    "GAP unreduced": str(H).replace("12", "25") + "*Z(13)^0",
    "GAP powers": "[[Z(13)^0,0*Z(13),0,Z(13)^0,Z(13)^0,Z(13)^6],[0,1,0,1,Z(13),Z(13)^9],[0,0,1,1,3,11]]",
    "GAP Display": PLAIN.replace("0", "."),
    "Magma print": f"[{A}]\n[0 1 0 1\n    2 5]\n[{C}]\n",
    "Magma flat": f"H := Matrix(GF(13), 3, 6, [{FLAT}]);",
    "Magma space": f"/* two\nlines */ H := KMatrixSpace(GF(13), 3, 6) ! [{FLAT}];",
    "Magma vectors": f"[V![{CSV.split()[0]}], V![{CSV.split()[1]}], V![{CSV.split()[2]}]]",
    "Sage source": f"sage: H = matrix(GF(13), {H})",
    "Sage blocks": "[1 0 0|1 1 12]\n[0 1 0|1 2 5]\n[-----+-----]\n[0 0 1|1 3 11]\n",
    "projective points": ",\n".join("(" + " : ".join(map(str, point)) + ")" for point in POINTS),
    "pmatrix": f"$$H = \\begin{{pmatrix}}\n{TEX}\\end{{pmatrix}}.$$",
    "array": f"\\left[\\begin{{array}}{{ccc|c@{{\\,}}cc}}\\hline % H\n{TEX}\\hline\\end{{array}}\\right]",
    "decorated": "\\begin{bmatrix}"
    + TEX.replace("12", r"\mathbf{12}").replace("\\\\", "\\\\[2pt]")
    + "\\end{bmatrix}",
    "size line, length first": "6 3\n" + PLAIN,
    "pandas printed": "  0 1 2 3 4 5\n" + "".join(f"{i} {row}\n" for i, row in enumerate((A, B, C))),
    "MATLAB blocks": "Columns 1 through 3\n1 0 0\n0 1 0\n0 0 1\nColumns 4 through 6\n1 1 12\n1 2 5\n1 3 11\n",
    "from a PDF": f"H =\n\uf8ee\n\uf8f0\n{PLAIN}\uf8f9\n\uf8fb , (3.2)\n",
    "quoted in a mail": textwrap.indent(PLAIN, "> "),
    "GAP prompts": f"\x1b[1mgap> \x1b[0mH := [{H[0]},\n> {H[1]},\n> {H[2]}];;",
    "Sage prompts": f"sage: H = matrix(GF(13), [{H[0]},\n....: {H[1]},\n....: {H[2]}])",
    "Python prompts": f">>> H = [{H[0]},\n... {H[1]},\n... {H[2]}]",
    "Magma's own listing": f"Matrix(GF(13), 3, 6, \\[{FLAT}])",
    "NumPy scalars": str([list(row) for row in np.array(H)]),
    "decimal commas": "".join(";".join(f"{x},00" for x in row) + "\n" for row in H),
    "MatrixMarket array": "%%MatrixMarket matrix array integer general\n3 6\n"
    + "".join(f"{x}\n" for point in POINTS for x in point),
}


@pytest.mark.parametrize("name", PRIME_FIELD)
def test_prime_field_notation(rows_of, name):
    assert rows_of(PRIME_FIELD[name], q=13) == H


@pytest.mark.parametrize("name", sorted(PRIME_FIELD.keys() - {"comments", "array", "savetxt"}))
def test_one_slip_never_loses_a_row_or_column(name):
    """Left out: texts where a slip can turn a row into a comment, and one that is long."""
    text = PRIME_FIELD[name]
    for i in range(len(text)):
        for slip in ("", "O", "\n", "=", "]"):
            try:
                reading = read_matrix((text[:i] + slip + text[i + 1 :]).encode(), q=13)
            except UnreadableMatrix:
                continue
            height = len(reading.columns[0]) + sum(note.startswith("dropped") for note in reading.notes)
            assert (height, len(reading.columns)) == (3, 6), (i, slip)


@pytest.mark.parametrize(
    "title",
    [
        "The $[6,3,4]_{13}2$ code",
        "[n,k,d] = [6,3,4]",
        "n=6, k=3, d=4",
        "Matrix (3 x 6)",
        "Example 2.1 (see [3], [7])",
        "Complete 6-arc in PG(2, 13)",
        "1) The code",
        "A non-binary code, generated by lexi.py",
    ],
)
@pytest.mark.parametrize("name", ["plain", "CSV", "Magma print", "projective points"])
def test_title(rows_of, title, name):
    assert rows_of(f"{title}\n{PRIME_FIELD[name]}", q=13) == H


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encoding(rows_of, encoding):
    assert rows_of(("Prüfmatrix\r\n" + PLAIN.replace("12", "\u20131")).encode(encoding), q=13) == H


@pytest.mark.parametrize(
    "text",
    [
        str(POINTS),
        "{" + ", ".join(f"<{x},{y},{z}>" for x, y, z in POINTS) + "}",
        "".join(f"P_{i} = {point}\n" for i, point in enumerate(POINTS, 1)),
        "$\\{" + ", ".join(map(str, POINTS)) + "\\}$",
        "".join(f"{i}: {point}\n" for i, point in enumerate(POINTS, 1)),
        "{@ " + ", ".join(f"( {x} : {y} : {z} )" for x, y, z in POINTS) + " @}",
        "[" + ", ".join(f"vector(F, {list(point)})" for point in POINTS) + "]",
        "x,y,z\n" + "".join(f"{x},{y},{z}\n" for x, y, z in POINTS),
    ],
)
def test_points(rows_of, text):
    assert rows_of(text, q=13, points=True) == H


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1001101\n0101011\n0010111\n", {}),
        ("Hamming code\n100 1101\n010 1011\n001 0111\n", {}),
        ("10011\n01\n01010\n11\n00101\n11\n", {}),
        ("[1001101]\n[0101011]\n[0010111]\n", {}),
        ('["1001101", "0101011", "0010111"]', {}),
        ("\\begin{pmatrix}1001101\\\\0101011\\\\0010111\\end{pmatrix}", {}),
        ("100, 010, 001, 110, 101, 011, 111", {"points": True}),
        ("1 0 0 1\n0 1 0 1\n0 0 1 0\n\n1 0 1\n0 1 1\n1 1 1\n", {"rows": 3}),
        ("[1,0,0,1,1,0,1,0,1,0,1,\n0,1,1,0,0,1,0,1,1,1]", {"rows": 3}),
    ],
)
def test_hamming_matrix(rows_of, text, options):
    assert rows_of(text, q=2, **options) == [
        [1, 0, 0, 1, 1, 0, 1],
        [0, 1, 0, 1, 0, 1, 1],
        [0, 0, 1, 0, 1, 1, 1],
    ]


# In GF(9) with Conway's x^2 + 2x + 2: x is 3, x^2 is 4, x^3 is 7, x^4 is 2 and x^7 is 5.
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("[[Z(3)^0, 0*Z(3), Z(3^2), Z(3)], [0*Z(3), Z(9)^0, Z(3^2)^3, Z(3,2)^7]]", {}),
        ("z = Z(9)\n   1   . z^1   2\n   .   1 z^3 z^7\n", {}),
        ("w := Z(9)^3;; H := [[1, 0, w^3, 2], [0, 1, w, w^5]] * One(GF(9));", {}),
        ("[1 0 $.1 2]\n[0 1 $.1^3 $.1^7]", {}),
        ("K<w> := GF(9);\nH := Matrix(K, [[1, 0, w, -1], [0, 1, w^3, w^-1]]);", {}),
        ("[1 0 z2 2]\n[0 1 2*z2 + 1 z2 + 2]", {}),
        ("1 0 α 2\n0 1 α³ α⁷\n", {}),
        ("\\begin{pmatrix}1&0&\\alpha&2\\\\0&1&2 \\alpha+1&\\alpha^{7}\\end{pmatrix}", {}),
        ("1 0 3 2\n0 1 7 5\n", {"elements": "integer"}),
        ("1 0 2 5\n0 1 4 8\n", {"elements": "power"}),
        ("0 -1 1 4\n-1 0 3 7\n", {"elements": "exponent"}),
        ("%%MatrixMarket matrix array integer general\n% Field: GF(3^2)\n2 4\n0\n-1\n-1\n0\n1\n3\n4\n7", {}),
        (
            "%%MatrixMarket matrix array integer general\n% Field: GF(9) Format: VectorInt\n"
            "2 4\n1\n0\n0\n1\n3\n7\n-1\n5",
            {},
        ),
    ],
)
def test_extension_field_notation(rows_of, text, options):
    assert rows_of(text, q=9, **options) == [[1, 0, 3, 2], [0, 1, 7, 5]]


@pytest.mark.parametrize(
    "prose",
    [
        "w:=Root(x^4 + x^3 + 1)[1,1];",
        "Let $w$ be a root of $x^{4}+x^{3}+1$ in $\\mathbb{F}_{16}$.",
        "Here $w^4 = w^3 + 1$.",
        "with $1 + w^3 + w^4 = 0$",
        "w is a root of the primitive polynomial f(x) = x^4 +\nx^3 + 1.",
        "F<w> := ext<GF(2) | x^4 + x^3 + 1>;",
        "F.<w> = GF(2^4, modulus=x**4 + x**3 + 1)",
        "# x⁴ + x³ + 1",
        "F.<w> = GF(16, modulus=[1, 0, 0, 1, 1])",
        "F<w> := ext<GF(2) | Polynomial([1, 0, 0, 1, 1])>;",
        "𝑤 is an element of order 15, and 𝑤⁴ = 𝑤³ + 1",
    ],
)
def test_polynomial_in_the_prose(prose):
    reading = read_matrix(f"{prose}\n[1 0 w^4]\n[0 1 w]\n", q=16)
    assert reading.field.modulus == (1, 0, 0, 1, 1)
    assert reading.columns[2] == (0b1001, 0b10)


def test_a_square_root_gives_the_polynomial():
    assert read_matrix("where a^2 = 2\n1 0 a\n0 1 1\n", q=25).field.modulus == (3, 0, 1)


@pytest.mark.parametrize(
    "frame",
    [
        "q = 13\n@",
        "\\begin{equation*}\\label{eq:H} H = \\bigl[@\\bigr], \\end{equation*}",
        "H = {\\small\\setlength{\\arraycolsep}{2pt} @}",
        "\\( H = \\left\\lbrack @ \\right\\rbrack \\) over GF(13) (see [3])",
        "\\[ H_{1} = @ \\in \\mathbb{F}_{13}^{3 \\times 6} \\]",
    ],
)
def test_latex_that_only_frames_the_matrix(rows_of, frame):
    assert rows_of(frame.replace("@", f"\\begin{{matrix}}{TEX}\\end{{matrix}}"), q=13) == H


@pytest.mark.parametrize(("words", "q"), [(r"\mathbb{F}_2^4", 2), (r"\F_{2}^{4}", 2), ("GF(2)^4", 2)])
def test_a_space_is_no_field(words, q):
    assert read_matrix(f"The columns lie in ${words}$\n1 0 1 1\n0 1 1 0\n").field.q == q


def test_guava_transcript(rows_of):
    text = """gap> C;
a linear [3,2,1..2]1 code defined by generator matrix over GF(3)
gap> GeneratorMat(C);
[ [ Z(3)^0, 0*Z(3), Z(3) ], [ 0*Z(3), Z(3)^0, Z(3) ] ]
"""
    assert rows_of(text) == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("text", "note"), [(f"{A}\n{B}\n\n{C}\n", "gap before line 4"), (CSV.replace("\n", ",\n"), "empty cell")]
)
def test_what_might_be_damage_gets_a_note(text, note):
    assert note in read_matrix(text, q=13).describe()


def test_codetables_page_is_a_generator_matrix_and_names_its_field(rows_of):
    page = """Construction of a linear code [5,2,4] over GF(4):
[1]:  [5, 2, 4] Linear Code over GF(2^2)
     Construction from a stored generator matrix:

[ 1, 0, 1, w, w ]
[ 0, 1, w, w, 1 ] where w:=Root(x^2 + x + 1)[1,1];

last modified: 2008-07-29
"""
    assert rows_of(page) == [[1, 2, 1, 0, 0], [2, 2, 0, 1, 0], [2, 1, 0, 0, 1]]


def test_gap_elements_keep_their_meaning_under_another_modulus():
    reading = read_matrix("[[Z(2)^0, 0*Z(2), Z(16)], [0*Z(2), Z(2)^0, Z(4)]]", q=16, modulus="x^4+x^3+1")
    field = galois.GF(16, irreducible_poly="x^4+x^3+1", compile="python-calculate")
    z16, z4 = field(list(reading.columns[2]))
    assert z16**4 + z16 + field(1) == 0
    assert z4 == z16**5


def test_conjugate_in_the_field_of_four(rows_of):
    text = r"\begin{pmatrix}1&0&\omega\\0&1&\bar{\omega}\end{pmatrix}"
    assert rows_of(text, q=4) == [[1, 0, 2], [0, 1, 3]]


def test_zeros_and_ones_need_no_numbering(rows_of):
    assert rows_of("1 0 1\n0 1 1\n", q=4) == [[1, 0, 1], [0, 1, 1]]


def test_notes_account_for_dropped_rows_and_lines():
    reading = read_matrix(f"A title\n{A}\n0 0 0 0 0 0\n{B}\n1 1 0 2 3 4\n{C}\n", q=13)
    assert reading.columns == tuple(POINTS)
    assert reading.notes[1:] == (
        "read as text, not as rows: line 1",
        "dropped zero row 2",
        "dropped row 4, dependent on the rows above",
    )


def test_a_size_above_a_flat_list_is_no_matrix(rows_of):
    assert rows_of("2 x 3\n[1, 0, 4, 0, 1, 2]\nEND\n", q=5, rows=2) == [[1, 0, 4], [0, 1, 2]]


def test_a_typed_list_of_one_row(rows_of):
    assert rows_of("Int[[1, 36, 1]]", q=101) == [[1, 36, 1]]


@pytest.mark.parametrize("call", ["Int64", "Integers(5)"])
def test_a_call_leaves_a_flat_list_in_doubt(rows_of, call):
    with pytest.raises(UnreadableMatrix, match="one flat list"):
        rows_of(f"{call}([1, 0, 4, 0, 1, 2])", q=5)
