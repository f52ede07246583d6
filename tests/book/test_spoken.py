"""Formulas in words. `test_pdf.py` reads those that MathJax makes of the chapters."""

import pytest

from epitools.book import spoken

A, B, ONE, MINUS = "<mi>a</mi>", "<mi>b</mi>", "<mn>1</mn>", "<mo>−</mo>"
LESS_ONE = f"<mrow>{B}{MINUS}{ONE}</mrow>"
ROW = f"<mtr><mtd>{A}</mtd><mtd>{B}</mtd></mtr>"


def say(body):
    return spoken.words(f'<math xmlns="http://www.w3.org/1998/Math/MathML">{body}</math>', "TeX")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (f"<mfrac>{A}{LESS_ONE}</mfrac>", "fraction a over b minus 1 end fraction"),
        (f"<mfrac>{A}{B}</mfrac>{MINUS}{ONE}", "fraction a over b end fraction minus 1"),
        (f"<msub>{A}{LESS_ONE}</msub>", "a sub b minus 1 end sub"),
        (f"<msub>{A}{B}</msub>{MINUS}{ONE}", "a sub b minus 1"),
        (f"<msup>{A}{LESS_ONE}</msup>", "a superscript b minus 1 end superscript"),
        (f"<msubsup>{A}{ONE}<mn>2</mn></msubsup>", "a sub 1 squared"),
        (f"<msqrt>{A}{B}</msqrt>{ONE}", "square root of a b end root 1"),
        (f'<mfrac linethickness="0">{A}{B}</mfrac>', "a choose b"),
        (f"<mover>{A}<mo>^</mo></mover>", "a hat"),
        (f"<mover>{LESS_ONE}<mo>¯</mo></mover>", "bar b minus 1 end bar"),
        (f"<munderover><mo>∑</mo>{ONE}{B}</munderover>", "sum below 1 above b"),
        ("<mi>N</mi><mi>n</mi><mi>ψ</mi><mi>Δ</mi>", "capital N n psi capital delta"),
        (f"<mi>ln</mi><mo>&#x2061;</mo><mspace/>{A}", "ln a"),
        (f'<mtable columnalign="right left">{ROW}{ROW}</mtable>', "a b, next line, a b"),
        (f"<mtable>{ROW}</mtable>", "a, next column, b"),
    ],
)
def test_the_words_say_what_is_written_and_where_each_part_ends(body, words):
    assert say(body) == words


def test_unknown_notation_is_given_as_tex_and_not_dropped():
    assert say(f'{A}<menclose notation="updiagonalstrike">{B}</menclose>') == "TeX"
