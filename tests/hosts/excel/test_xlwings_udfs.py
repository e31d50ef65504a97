"""The UDF module through xlwings' real wrapper generator, library and COM. It needs Windows."""

import io
import re
from types import SimpleNamespace

import pytest

from demogxl.cells.catalogue import catalogue
from demogxl.cells.cell_calls import call_cell
from tests.hosts.excel.bridge import MISSING, NULL
from tools.examples import example_arguments

MODULE = "demogxl.hosts.excel.udfs"


@pytest.fixture
def udf(bridge):
    return lambda name, *arguments: bridge.call_udf(MODULE, name, arguments)


def test_xlwings_writes_a_wrapper_for_every_function(bridge):
    from xlwings import udfs

    text, book = io.StringIO(), SimpleNamespace(Name="Book1.xlsm")
    udfs.generate_vba_wrapper(MODULE, udfs.get_udf_module(MODULE, None), text, book)
    heads = dict(re.findall(r"^Function (\w+)\((.*)\)", text.getvalue(), re.MULTILINE))
    assert set(heads) == {function.cell_name for function in catalogue().values()}
    assert heads["DG_TFR"] == "Optional ages, Optional asfr, Optional per"
    assert not re.search(r"Optional (end|to|type|date|open|scale|single)\b", " ".join(heads.values()))


def test_every_example_gives_the_same_through_xlwings(udf):
    for function in catalogue().values():
        if function.volatile:
            continue
        arguments = example_arguments(function)[0]
        sent = [*arguments, *[MISSING] * (len(function.parameters) - len(arguments))]
        expected = call_cell(function, arguments)
        if isinstance(expected, list) and len(expected) == 1:  # xlwings unwraps one row, and one cell
            expected = expected[0] if len(expected[0]) > 1 else expected[0][0]
        if not hasattr(expected, "code"):
            assert udf(function.cell_name, *sent) == expected, function.cell_name


def test_a_refusal_comes_out_as_null_which_excel_shows_as_an_error(udf):
    div0, spill = -2146826281, -2146826243
    for arguments, reason in [
        ((5.0, 0.0, MISSING), "population: found 0"),
        ((((1.0,), (div0,)), 10.0, MISSING), "found #DIV/0!"),
        ((1.0, 10.0, spill), "found #SPILL!"),
    ]:
        assert udf("DG_CDR", *arguments) == NULL
        assert reason in udf("DG_WHY")


def test_an_empty_cell_takes_the_default(udf):
    assert udf("DG_CDR", 1.0, 10.0, None) == 100
