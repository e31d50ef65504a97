"""The built add-in, as programs that had no part in writing it see it."""

import re
import zipfile
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from pyopenvba.apps.excel import ExcelApplication

from demogxl.cells.catalogue import catalogue
from demogxl.hosts.excel import vba, xlam

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:oletools")


@pytest.fixture(scope="module")
def modules(addin):
    from oletools.olevba import VBA_Parser

    return {name.partition(".")[0]: code for *_, name, code in VBA_Parser(str(addin)).extract_macros()}


def syntax_errors(code, win64=True):
    """What a parser made from Microsoft's VBA grammar says. Like VBA's, it runs after #If is resolved."""
    from antlr4 import CommonTokenStream, InputStream
    from antlr4.atn.PredictionMode import PredictionMode
    from antlr4.error.ErrorListener import ErrorListener
    from antlr4_vba.vbaLexer import vbaLexer
    from antlr4_vba.vbaParser import vbaParser

    errors = []
    listener = ErrorListener()
    listener.syntaxError = lambda _, symbol, line, column, message, error: errors.append((line, message))
    branches = r"#If Win64 Then\r\n(.*?)#Else\r\n(.*?)#End If\r\n"
    for mode in (
        PredictionMode.SLL,
        PredictionMode.LL,
    ):  # the quick way can refuse good code, but pass no bad
        errors.clear()
        lexer = vbaLexer(InputStream(re.sub(branches, r"\1" if win64 else r"\2", code, flags=re.DOTALL)))
        parser = vbaParser(CommonTokenStream(lexer))
        parser._interp.predictionMode = mode
        for recognizer in (lexer, parser):
            recognizer.removeErrorListeners()
            recognizer.addErrorListener(listener)
        parser.startRule()
        if not errors:
            break
    return errors


def test_building_twice_gives_the_same_bytes(addin):
    assert xlam.build() == addin.read_bytes()


def test_there_is_a_wrapper_for_every_function(modules):
    heads = dict(
        re.findall(r"^Public Function (\w+)\((.*?)\)", modules["Wrappers"], re.MULTILINE | re.DOTALL)
    )
    assert {
        name: [n.rstrip("_") for n in re.findall(r"Optional (\w+)", head)] for name, head in heads.items()
    } == {
        function.cell_name: [parameter.name.rstrip("_") for parameter in function.parameters]
        for function in catalogue().values()
    }
    assert re.findall(r"(\w+)\(\) As Variant\s+Application.Volatile", modules["Wrappers"]) == ["DG_WHY"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Bridge", "Descriptions", "Relinking", "Ribbon", "Wizard", "Wrappers"])
def test_an_independent_parser_accepts_the_vba(modules, name):
    assert syntax_errors(modules[name]) == []


@pytest.mark.slow
def test_the_parser_also_reads_the_rest_and_notices_a_fault(modules):
    assert syntax_errors(modules["Bridge"], win64=False) == []
    body = modules["ThisWorkbook"].partition("Option Explicit")[2]
    assert syntax_errors(f'Attribute VB_Name = "ThisWorkbook"{body}') == []
    assert syntax_errors(modules["Wizard"].replace("ByVal group", "ByVal end"))


def test_the_vba_is_within_the_compilers_limits(modules):
    for code in modules.values():
        assert code.isascii()
        assert max(map(len, code.split("\r\n"))) <= 1023
        assert not re.search(r"(?m)^(.* _\r\n){25}", code)
        assert max(map(len, re.split(r"End (?:Sub|Function)", code))) < 16_000


def test_nothing_public_can_start_a_program(modules):
    code = "\n".join(line for text in modules.values() for line in text.splitlines() if line[:1] != "'")
    assert set(re.findall(r"(\w*) ?Declare ", code)) == {"Private"}
    assert not re.search(r"\b(Shell|CreateObject|VBProject|RunPython|Environ|CurDir|GetConfig)\b", code)
    assert "xlwings is distributed under a BSD 3-clause license" in modules["Bridge"]


def test_the_ribbon_is_wired_in_and_its_callbacks_exist(addin, modules):
    with zipfile.ZipFile(addin) as archive:
        parts = {
            name: ElementTree.fromstring(archive.read(name))
            for name in archive.namelist()
            if name[-4:] != ".bin"
        }
    targets = {
        relation.get("Type").rpartition("/")[2]: relation.get("Target") for relation in parts["_rels/.rels"]
    }
    assert set(targets.values()) <= set(parts)
    pair = (
        [relation.get("Type") for relation in parts["_rels/.rels"]][-1],
        parts[targets["extensibility"]].tag,
    )
    assert pair == (  # MS-OI29500, 3.4.1.3
        "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility",
        "{http://schemas.microsoft.com/office/2006/01/customui}customUI",
    )
    controls = parts[targets["extensibility"]].findall(".//{*}group/*")
    callbacks = {control.get("onAction") or control.get("getContent") for control in controls}
    assert callbacks | {"DemogxlNew"} == set(re.findall(r"Public Sub (\w+)", modules["Ribbon"]))
    assert any("addin.macroEnabled" in kind.get("ContentType") for kind in parts["[Content_Types].xml"])


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('say "x" _\r\nEnd Sub \' and " & Kill("y")', None),
        ("", None),
        ("Σ nLx − उत्तर", None),
        ("é" * 255, None),
        ('"' * 300, '"' * 252 + "..."),
    ],
)
def test_any_text_survives_as_a_literal(text, shown):
    code = f'Attribute VB_Name = "M"\nFunction Said()\n    Said = {vba.literal(text)}\nEnd Function\n'
    assert code.isascii() and max(map(len, code.splitlines())) <= 1023 and code.count("_\n") < 25
    excel = ExcelApplication()
    excel.add_module(code)
    assert excel.run("Said") == (shown or text)


@pytest.mark.slow
def test_many_arguments_with_reserved_names_make_valid_vba():
    names = ["end", "to", "type", "date", "scale", "cellresult", *(f"a_long_name_{n}" for n in range(40))]
    function = SimpleNamespace(
        cell_name="DG_WIDE", volatile=False, parameters=[SimpleNamespace(name=name) for name in names]
    )
    code = vba.wrappers([function]).replace("\n", "\r\n")
    assert max(map(len, code.splitlines())) <= 1023
    assert syntax_errors(code) == []
