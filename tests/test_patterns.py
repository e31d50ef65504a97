"""No pattern of ours needs a later Python than 3.11.0. tests/patterns.py watches them all."""

import importlib

import pytest

from demogxl.engine.formulas.syntax import Unreadable, parse
from demogxl.engine.lone_formula import evaluate
from demogxl.engine.operations import is_safe_format, orders_text
from tests.support import ROOT
from tests.test_imports import MODULES


def compile_in_our_code(pattern):
    exec(compile(f"import re; re.search({pattern!r}, '')", ROOT / "demogxl" / "new.py", "exec"), {})


@pytest.mark.parametrize("pattern", ["(?:(?!C).)*+", "x|(a++)", "(?=a?+)", "a{1,3}+", "(?>a)*", "(?x) a*+"])
def test_the_watch_sees_each_form(pattern):
    compile_in_our_code(r"[*+]\++")
    with pytest.raises(pytest.fail.Exception, match=r"new\.py:1: .* is possessive or atomic"):
        compile_in_our_code(pattern)


def test_every_module_compiles_its_patterns_under_the_watch():
    assert all(map(importlib.import_module, MODULES))


@pytest.mark.parametrize(
    "formula",
    ['"a""', '{"a""}', "{" + '""' * 500, "{" + "1," * 500, "'" + "''" * 500, "T[" + "[a]" * 500],
    ids=lambda formula: formula[:6],
)
def test_what_is_left_open_is_refused_without_trying_every_split(formula):
    with pytest.raises(Unreadable):
        parse(formula)


def test_long_near_misses_end():
    assert is_safe_format("dd/mm/yyyy hh:mm") and not is_safe_format("m" * 500 + "yyy")
    assert [orders_text(text) for text in (">=5", ">=m", ">m", "<>m")] == [False, True, True, False]
    assert evaluate(f'=IFERROR(SEARCH("{"a*" * 100}b","{"a" * 250}"),"none")') == "none"
    assert evaluate('=SEARCH("b*d?f","abcbdxdef")') == 2
