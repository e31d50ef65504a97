"""What every built template must be like, in any program that opens it."""

import io
import re
import zipfile
from functools import cache
from xml.etree import ElementTree

import openpyxl
import pytest

import demogxl
from demogxl.templates.books import find_template, template_names
from demogxl.xlsx.addresses import sheet_area
from tests.support import ROOT
from tests.templates.editing import example

every_template = pytest.mark.parametrize("name", template_names())
SHARED = """ABS AND AVERAGE BETADIST CHIDIST CHOOSE COLUMN COUNT COUNTA COUNTIF COUNTIFS DAY DEVSQ EXP FIND
GAMMAINV GAMMALN IF IFERROR INDEX INT INTERCEPT ISERROR ISNUMBER ISTEXT LARGE LEFT LEN LN LOG10 LOOKUP LOWER
MATCH MAX MEDIAN MID MIN MOD MONTH N NA NORMSINV NOT OR RIGHT ROUND ROW ROWS SIGN SLOPE SQRT STDEV SUBSTITUTE
SUM SUMIF SUMIFS SUMPRODUCT SUMSQ TRIM VALUE"""


@cache
def parts(name):
    """The file's XML with its values stored."""
    workbook = example(name).workbook
    stored, report = workbook.stored()
    assert report.errors == []
    with zipfile.ZipFile(io.BytesIO(workbook.package.packed(stored))) as archive:
        return {part: archive.read(part).decode() for part in archive.namelist()}


def formulas(name):
    """The text of each formula, by the sheet's part."""
    sheets = {part: text for part, text in parts(name).items() if part.startswith("xl/worksheets/sheet")}
    return {
        part: [f.text for f in ElementTree.fromstring(text).iterfind(".//{*}f")]
        for part, text in sheets.items()
    }


@every_template
def test_formulas_are_short_and_few_only_mirror_a_cell(name):
    texts = [f"={text}" for some in formulas(name).values() for text in some]
    assert max(map(len, texts)) <= 300
    assert sum(len(text) > 120 for text in texts) <= 0.05 * len(texts)
    cell = r"(?:'[^']+'!|\w+!)?\$?[A-Z]+\$?\d+"
    mirror = re.compile(rf'=(?:IF\((?:{cell}=""|input_problem<>"OK"),"",)?{cell}\)?')
    assert sum(bool(mirror.fullmatch(text)) for text in texts) < 0.05 * len(texts)


@every_template
def test_formulas_keep_to_what_excel_2010_and_calc_share(name):
    texts = [re.sub(r'"[^"]*"', "", text) for some in formulas(name).values() for text in some]
    called = {function for text in texts for function in re.findall(r"([A-Z][A-Z0-9_.]*)\(", text)}
    assert {function for function in called if not function.startswith("DG_")} <= set(SHARED.split())
    assert any("DG_" in text for text in formulas(name)["xl/worksheets/sheet1.xml"])
    assert not any("metadata" in part for part in parts(name))


@every_template
def test_the_first_screen_has_the_inputs_the_headlines_and_a_chart(name):
    template, book = find_template(name), example(name).sheets
    front, (sheet, area) = (
        book.worksheets[0],
        sheet_area(book.defined_names[template.inputs[0].name].attr_text),
    )
    assert (sheet, front.freeze_panes) == (front.title, f"A{area.top}")
    assert area.top <= 16 + 2 * (name == "birth-histories") and area.left <= 9  # its four rates have limits
    assert "<row>0</row>" in parts(name)["xl/drawings/drawing1.xml"].replace("xdr:", "")
    assert (front.sheet_properties.pageSetUpPr.fitToPage, front.page_setup.fitToWidth) == (True, 1)


@every_template
def test_each_chart_has_titles_and_stored_points(name):
    charts = [ElementTree.fromstring(text) for part, text in parts(name).items() if "charts/chart" in part]
    assert len(charts) == len(find_template(name).charts) > 0
    for chart in charts:
        assert len(chart.findall(".//{*}title")) == 3
        for series in chart.iterfind(".//{*}ser"):
            values = series.findall("{*}yVal//{*}v") + series.findall("{*}val//{*}v")
            unused = series.find("{*}tx//{*}v").text == " "
            one_point = len({x.text for x in series.findall("{*}xVal//{*}v")}) == 1
            assert unused or one_point or len({value.text for value in values}) > 1


@every_template
def test_every_input_and_setting_is_validated(name):
    template, book = find_template(name), openpyxl.load_workbook(io.BytesIO(example(name).content))
    for part in (
        *template.settings,
        *(spec for spec in template.inputs if spec.kind in ("number", "matrix")),
    ):
        ((sheet, cells),) = book.defined_names[part.name].destinations
        (rule,) = [
            r for r in book[sheet].data_validations.dataValidation if r.sqref == cells.replace("$", "")
        ]
        assert (rule.type == "list") == bool(getattr(part, "options", ()))


@every_template
def test_the_example_as_a_file_fills_to_the_same_results(name, tmp_path):
    template = find_template(name)
    data = ROOT / "workbooks" / "examples" / f"{name}.csv"
    found = demogxl.fill(name, data, tmp_path / "filled.xlsx", **template.example.settings)
    assert {key: "" if value is None else value for key, value in found.items()} == pytest.approx(
        {headline.name: example(name)[headline.name] for headline in template.headlines}
    )
