"""The look of the templates."""

from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

DARK, GREY, RED, GREEN = "1F3A5F", "595959", "B00020", "1B6E3C"
SERIES_COLOURS = ("1F5FA8", "D9822B", "2E8B57", "8E44AD", "7F7F7F", "C0392B")


def _font(size: float = 10, **options: Any) -> Font:
    return Font(name="Calibri", size=size, **options)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour)


def _aligned(horizontal: str, wrap: bool = False, vertical: str = "center") -> Alignment:
    return Alignment(horizontal=horizontal, vertical=vertical, wrap_text=wrap)


def _fitted(horizontal: str) -> Alignment:
    """What is too long for its cell shrinks, so that no number shows as #### and no word is cut."""
    return Alignment(horizontal=horizontal, vertical="center", shrink_to_fit=True)


_LINE = Side("thin", color="D9D2B0")
Style = dict[str, Any]

TITLE: Style = {"font": _font(16, bold=True, color=DARK), "alignment": _fitted("left")}
NOTE: Style = {"font": _font(9, color=GREY), "alignment": _aligned("left", True, "top")}
SMALL: Style = {"font": _font(8, color=GREY), "alignment": _aligned("left", True)}
CALL: Style = {"font": _font(7.5, color=GREY), "alignment": _aligned("left", True, "top")}
STATUS: Style = {"font": _font(9, bold=True, color=GREEN), "alignment": _aligned("left", True)}
CAUTION: Style = STATUS | {"font": _font(9, bold=True, color="7A4B00")}
CAUTION_FILL = PatternFill("solid", bgColor="FDE9CC")  # of a conditional format
BAND: Style = {"font": _font(bold=True, color="FFFFFF"), "fill": _fill(DARK), "alignment": _fitted("left")}
PLAIN: Style = {"font": _font()}
LABEL: Style = {"font": _font(), "alignment": _fitted("left")}
RESULT: Style = {"font": _font(), "alignment": _fitted("right")}
QUIET: Style = {"font": _font(9, color=GREY), "alignment": _fitted("center")}
HEADLINE: Style = RESULT | {"font": _font(11, bold=True, color=DARK), "fill": _fill("E8EFF7")}
HEADING: Style = {
    "font": _font(8, bold=True),
    "fill": _fill("E8EFF7"),
    "alignment": _aligned("right", True),
    "border": Border(left=Side("thin", color="FFFFFF"), top=Side("medium", color=DARK)),
}
WIDE_HEADING: Style = HEADING | {"alignment": Alignment(horizontal="left", vertical="center", indent=1)}
KEY: Style = HEADING | {
    "font": _font(9, italic=True),
    "alignment": _fitted("right"),
    "border": Border(bottom=Side("thin", color=DARK)),
}
TOTAL: Style = KEY | {"font": _font(9, bold=True), "fill": _fill("F5F8FB")}
INPUT: Style = RESULT | {
    "font": _font(color="0000C0"),
    "fill": _fill("FFFBE6"),
    "border": Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE),
}
INPUT_HEADER: Style = INPUT | {"font": _font(bold=True, color="0000C0"), "fill": _fill("FFF3C4")}
