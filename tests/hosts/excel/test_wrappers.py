"""Formulas, through the built add-in's VBA and server.py; on Windows, with xlwings and COM between them."""

import datetime

import pytest

from demogxl import __version__
from demogxl.cells.catalogue import catalogue
from demogxl.cells.cell_calls import call_cell
from demogxl.cells.refusals import CellError
from tests.hosts.excel.examples import check_blanks, check_every_example

NOT_AVAILABLE = CellError("#N/A")


def test_every_example_gives_its_published_value(excel):
    def through_vba(*formula):
        result = excel.call(*formula)
        return [result] if isinstance(result, list) and not isinstance(result[0], list) else result

    check_every_example(through_vba)


def test_omitted_and_empty_arguments_take_their_defaults(excel):
    assert excel.call("DG_CDR", 1.0, 10.0) == excel.call("DG_CDR", 1.0, 10.0, None) == 100
    assert excel.call("DG_GRR", [15.0, 20.0], [100.0, 105.0], ..., 1000.0) == pytest.approx(0.5)
    assert excel.call("DG_CDR", 1.0) == CellError("#VALUE!")
    assert "DG_CDR: population" in excel.call("DG_WHY")


def test_tables_keep_their_shape(excel):
    arguments = [[0.0], [1.0], [5.0]], [[0.05], [0.004], [0.02]]
    assert excel.call("DG_LIFE_TABLE", *arguments) == call_cell(catalogue()["life_table"], arguments)
    assert excel.call("DG_CDR", [[1.0], [2.0]], 10.0) == [[100], [200]]
    assert excel.call("DG_CDR", [1.0, 2.0], 10.0) == [100, 200]  # to Excel, one dimension is a row


@pytest.mark.parametrize("code", ["#DIV/0!", "#N/A", "#SPILL!"])
def test_an_error_in_an_argument_is_passed_on(excel, code):
    assert excel.call("DG_CDR", [[1.0], [CellError(code)]], 10.0) == CellError(code)
    assert f"deaths, row 2, column 1: found {code}" in excel.call("DG_WHY")
    assert excel.call("DG_CDR", 1.0, 10.0, CellError(code)) == CellError(code)


def test_a_result_that_equals_an_errors_number_stays_a_number(excel):
    assert excel.call("DG_GET", [["year", "n"], ["last", 2036.0]], "last") == 2036
    assert excel.call("DG_CDR", 5.0, 0.0) == CellError("#NUM!")


def test_ranges_are_read_whatever_their_format(excel):
    excel.do(
        'Range("A1").Value = 0.123456\nRange("A1").NumberFormat = "$0.00"\n'
        'Range("A2").Value = 40000\nRange("A2").NumberFormat = "yyyy-mm-dd"\nRange("B1").Value = 1000'
    )
    result = excel.value('DG_CDR(Range("A1:A2"), Range("B1"), Range("C1"))')
    assert result == [[pytest.approx(0.123456, rel=1e-12)], [40000]]


def test_several_areas_are_refused_and_not_cut_to_the_first(excel):
    excel.do('Range("A1:A5").Value = 1')
    assert excel.value('DG_CDR(1, Range("A1:A2,A4:A5"))') == CellError("#VALUE!")
    assert "DG_CDR: population: found several ranges" in excel.call("DG_WHY")


def test_an_addin_newer_than_the_package_says_so(excel):
    assert excel.value('CellResult(Array("DG_NEW", 1))') == CellError("#NAME?")
    assert "demogxl addin install" in excel.call("DG_WHY")


def test_python_is_started_from_the_users_settings_alone(excel):
    excel.do(
        'ActiveSheet.Name = "xlwings.conf"\nRange("A1:B1").Value = Array("INTERPRETER_WIN", "other.exe")'
    )
    assert excel.call("DG_VERSION") == excel.call("DG_VERSION") == __version__
    assert set(excel.windows.activations) == {("the command", 1)}
    (library,) = excel.windows.loaded
    assert library.startswith(r"C:\Python\xlwings64-")


@pytest.mark.parametrize(
    ("fault", "reason"), [({"settings": {}}, "not been installed"), ({"has_library": False}, "cannot load")]
)
def test_the_library_is_not_called_until_it_is_loaded_from_its_own_folder(excel, fault, reason):
    vars(excel.windows).update(fault)
    assert excel.call("DG_CDR", 1.0, 10.0) == NOT_AVAILABLE
    assert reason in excel.call("DG_WHY")
    assert not excel.windows.activations


def test_a_python_that_does_not_start_is_tried_once_a_minute(excel):
    excel.app.freeze_clock(datetime.datetime(2030, 1, 1, 12, 0))
    excel.windows.start_fault = "Python process exited"
    assert "Python process exited" in excel.call("DG_WHY")
    assert [excel.call("DG_CDR", 1.0, 10.0) for _ in range(3)] == [NOT_AVAILABLE] * 3
    assert len(excel.windows.activations) == 1
    excel.windows.start_fault = ""
    excel.app.freeze_clock(datetime.datetime(2030, 1, 1, 12, 1))
    assert excel.call("DG_CDR", 1.0, 10.0) == 100
    assert "Python" not in excel.call("DG_WHY")


def test_a_python_that_dies_spoils_one_call(excel):
    excel.windows.call_fault = "The remote server is unavailable"
    assert excel.call("DG_CDR", 1.0, 10.0) == NOT_AVAILABLE
    excel.windows.call_fault = ""
    assert "The remote server is unavailable" in excel.call("DG_WHY")
    assert excel.call("DG_CDR", 1.0, 10.0) == 100


def test_blanks_stay_blanks(excel):
    check_blanks(excel.call, CellError("#VALUE!"))
