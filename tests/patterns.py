"""Fails whichever test makes our code compile a possessive quantifier or an atomic group.

Both came with Python 3.11, and before 3.11.5 a possessive group matches wrongly: `(?:(?!C).)*+` takes ABC of
ABCD. Debian 12 has 3.11.2. Patterns are watched as they are compiled, since many are built at run time.
"""

import re
import sys
from re import _compiler, _parser

import pytest

from tests.support import ROOT

_FOLDERS = tuple(str(ROOT / name) for name in ("demogxl", "addin", "tools", "benchmarks"))
_compile = _compiler.compile


def _parts(tree):
    yield tree
    if isinstance(tree, _parser.SubPattern | list | tuple):
        for branch in tree:
            yield from _parts(branch)


def _checked(pattern, flags=0):
    frame = sys._getframe(1)
    while frame.f_globals is vars(re):
        frame = frame.f_back
    if frame.f_code.co_filename.startswith(_FOLDERS):
        for part in _parts(_parser.parse(pattern, flags)):
            if part is _parser.POSSESSIVE_REPEAT or part is _parser.ATOMIC_GROUP:
                place = f"{frame.f_code.co_filename}:{frame.f_lineno}"
                pytest.fail(f"{place}: {pattern!r} is possessive or atomic; write it without")
    return _compile(pattern, flags)


def watch():
    _compiler.compile = _checked
