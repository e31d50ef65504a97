"""In-, out- and net migrants of each area, from a table or a list of origins and destinations."""

from typing import Any

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import quantities as q
from demogxl.core.consistency import require_one_of
from demogxl.core.errors import require
from demogxl.core.migration.areas import numbered, require_same_areas
from demogxl.templates.formats import COUNT, GENERAL, PERCENT
from demogxl.templates.parts.ages import either, filled, only_one
from demogxl.templates.parts.inputs import TEXTBOOK
from demogxl.templates.results import Filled, Results
from demogxl.templates.spec import Bars, Check, Column, Headline, Input, Output, Table, Template, Value

_BARS = 7
_MATRIX = filled("flows")
_GET = 'DG_GET({{table}},"{}")'.format
_KINDS = ("primary", "secondary", "return")


def _key(name: str) -> Column:
    """A name that MATCH takes literally."""
    plain = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(TRIM([{name}]),"~","∼"),"*","∗"),"?","¿")'
    return Column(f"{name}_key", f'IFERROR({plain},"")')


# The areas of a list are numbered as they first appear: among the origins, and then among the destinations.
_NEW = "IF([{0}_first?]=[#],MAX({1})+1,INDEX([{0}-1<=],[{0}_first]))"
# How far an area's last cell across, and its last cell down, are from the totals of its others.
_UNTOTALLED = (
    "ABS(2*N(INDEX(flows,[from?],[areas]))-SUM(INDEX(flows,[from],0)))"
    "+ABS(2*N(INDEX(flows,[areas],[from]))-SUM(INDEX(flows,0,[from])))"
)
_NUMBERED = (
    *map(_key, ("origin", "destination", "birthplace")),
    Column("from_first", "MATCH([origin_key?],[origin_key:],0)"),
    Column("from", _NEW.format("from", "[from-1<=]"), first="IF([from_first?],1)"),
    Column("as_origin", 'IFERROR(INDEX([from:],MATCH([destination_key?],[origin_key:],0)),"")'),
    Column("to_first", "MATCH([destination_key?],[destination_key:],0)"),
    Column("to", f'IF([as_origin]="",{_NEW.format("to", "[from:],[to-1<=]")},[as_origin])',
        first='IF([as_origin]="",[to_first?]+MAX([from:]),[as_origin])'),
    Column("kind", "IF([from]=[to],0,IF([birthplace_key?]=[origin_key],1,IF([birthplace_key]=[destination_key],3,2)))"),
    Column("unlike", "IFERROR(1*(TRIM(INDEX(flows_headers,1,[from?]))<>TRIM([origin])),1)"),
    Column("diagonal", "IFERROR(COUNT(INDEX(flows,[from?],[from])),0)"),
    Column("blanks", "IFERROR([areas]-1+[diagonal?]-COUNT(INDEX(flows,[from],0)),0)"),
    Column("untotalled", f"IFERROR({_UNTOTALLED},0)"),
    Value("areas", "MAX([from:],[to:])"),
    Value("headers", "COUNTA(flows_headers)"),
    Check(f"({_MATRIX})*([from_first]<>ROW(origin)-[top]+1)", "this area is there twice; give each its own name."),
)
_AREAS = (
    Column("i", 'IF([#]>[areas],"",[#])', "Number"),
    Column("area", "IFERROR(INDEX(origin,MATCH([i],[from:],0)),INDEX(destination,MATCH([i],[to:],0)))", "Area"),
    Column("in", "IF(COUNT(flows),SUM(INDEX(flows,0,[i])),SUMIF([to:],[i],persons))-[stayed]", "In-migrants", COUNT,
        True),
    Column("out", "IF(COUNT(flows),SUM(INDEX(flows,[i],0)),SUMIF([from:],[i],persons))-[stayed]", "Out-migrants", COUNT,
        True),
    Column("net", "[in]-[out]", "Net migrants|in − out", COUNT, True),
    Column("gross", "[in]+[out]", "Gross migrants|in + out", COUNT, True),
    Column("stayed", "IF(COUNT(flows),N(INDEX(flows,[i],[i])),SUMIFS(persons,[from:],[i],[to:],[i]))", "Non-migrants",
        COUNT, True),
    Column("size", "[gross?]+1/(1000*[i])"),  # the fraction breaks ties
)
_TYPES = (
    Column("j", 'IF(COUNT([kind:]),[i],"")', "Number|i"),
    Column("name", "INDEX([area:],[j])", "From a list with birthplaces|area"),
    *(
        Column(f"{kind}_{way}", f"SUMIFS(persons,[{end}:],[j],[kind:],{k})", f"{kind.capitalize()}, {way}", COUNT, True)
        for way, end in (("in", "to"), ("out", "from"))
        for k, kind in enumerate(_KINDS, 1)
    ),
)
# The largest areas, in the middle of the chart if they are too few to fill it.
_LARGEST = (
    Column("rank", f"[#]-INT(({_BARS}-MIN([areas],{_BARS}))/2)"),
    Column("row", 'IFERROR(MATCH(LARGE([size:],[rank]),[size:],0),"")'),
    *(Column(f"bar_{key}", f"INDEX([{key}:],[row?])") for key in ("area", "in", "out")),
)


def _extreme(name: str, title: str, area: str, function: str, sign: str = "") -> tuple[Headline, ...]:
    native, call = (
        f"INDEX({a},MATCH({function}({net}),{net},0))"
        for a, net in (("[area:]", "[net:]"), (_GET("area"), _GET("net")))
    )
    size = Headline(name, title, f"{sign}{function}([net:])", f"{sign}{function}({_GET('net')})", COUNT)
    return size, Headline(area, "in the area", native, call, GENERAL)


_ALL_IN, _STAYED = f"SUM({_GET('in')})", "SUM([stayed:])"


def results(
    origin: list[Any], destination: Filled, birthplace: Filled, persons: Filled, flows: Filled, flows_headers: Filled
) -> Results:
    require_one_of("a table of flows or a list", flows, (persons, destination, birthplace))
    areas, others = numbered(origin, destination or ())[0], {}
    if flows is None:
        room = TEMPLATE.room(len(origin))
        require(len(areas) <= room, "origin", len(areas), "there are more areas than rows; add rows with 0 persons")
        table = dg.migration_totals(origin, destination, persons)
    else:
        require_same_areas(origin, flows_headers)
        table = dg.migration_flows(flows, origin)
    if birthplace:
        types = dg.migrant_types(birthplace, origin, destination, persons)
        at = numbered(birthplace, origin, destination, areas)[1][-1]
        others["By type"] = {header: cells[..., at] for header, cells in types.items()} | {"area": table["area"]}
    moved, stayed, net = table["in"].sum(-1), table["non_migrants"], table["net"]
    known = np.where(np.nansum(stayed, -1) > 0, 1, np.nan)
    names = table["area"].reshape(-1, len(areas))[0]
    return Results(table, others, migrants=moved, non_migrants=known * np.nansum(stayed, -1),
        migrant_share=known * moved / (moved + stayed.sum(-1)), largest_gain=net.max(-1),
        gaining_area=names[net.argmax(-1)], largest_loss=0 - net.min(-1), losing_area=names[net.argmin(-1)])


TEMPLATE = Template(
    name="migration-flows",
    title="Migration flows",
    summary="In-, out- and net migrants of each area, from people by origin and destination.",
    inputs=(
        Input(q.MOVERS, "In a list: persons", COUNT, lead="origin"),
        Input(q.BIRTHPLACE, "In a list: birthplace (optional)", lead="origin"),
        Input(q.DESTINATION, "In a list: destination", lead="origin"),
        Input(q.ORIGIN, "Origin", lead="origin"),
        Input(q.FLOWS, "In a table: people by destination", COUNT, columns=40, lead="origin", gaps=True),
    ),
    needs=(("origin", "destination", "persons"), ("origin", "flows")),
    rows=40,
    settings=(),
    ways=either(_MATRIX, table=("DG_MIGRATION_FLOWS(flows,origin)", "DG_MIGRATION_TOTALS(origin,destination,persons)")),
    steps=(
        Table(_AREAS, before_inputs=True),
        Table(_NUMBERED, guarded=False),
        Table(_TYPES, sheet="By type"),
        Table(_LARGEST, _BARS),
        only_one(("flows", "persons,[to:],[kind:]"), "a table of flows or a list"),
        Check("AND(COUNT(flows),COUNTA(flows)>COUNTA(INDEX(flows,1,1):INDEX(flows,MAX([areas],1),MAX([headers],1))))",
            "Some cells of flows have no header above them, or no origin beside them; add it, or clear them."),
        Check("[areas]>ROWS(origin)", "There are more areas than rows; add rows with 0 persons."),
        Check('(([origin_key?]="total")+([destination_key?]="total")>0)',
            "these are totals; leave out this row, and any column of totals."),
        Check(f"AND({_MATRIX},OR([headers]<>[areas],SUM([unlike:])>0))",
            "The table's headers must name the same areas as the origins, in the same order, with no total."),
        Check(f"({_MATRIX})*([blanks]>0)", "a cell of flows is blank; enter 0 if nobody moved."),
        Check(
            f"AND({_MATRIX},[areas]>2,N(INDEX([stayed:],[areas]))>0,SUM([untotalled:])<1E-9*SUM(flows))",
            "The last row and column are the totals of the others; leave them out.",
        ),
    ),
    headlines=(
        Headline("migrants", "Migrants", "SUM([in:])", _ALL_IN, COUNT),
        Headline("non_migrants", "Non-migrants", _STAYED, f"SUM({_GET('non_migrants')})", COUNT, unless=f"{_STAYED}=0"),
        Headline("migrant_share", "Migrants' share of all", "SUM([in:])/SUM([in:],[stayed:])",
            "migrants/(migrants+non_migrants)", PERCENT,
            unless=f"OR({_STAYED}=0,AND({_MATRIX},SUM([diagonal:])<[areas]))"),
        *_extreme("largest_gain", "Largest net gain", "gaining_area", "MAX"),
        *_extreme("largest_loss", "Largest net loss", "losing_area", "MIN", "0-"),
    ),
    results=results,
    outputs=(
        Output("area", "area", q.LABEL),
        *(Output(key, key) for key in ("in", "out", "net", "gross")),
        Output("non_migrants", "stayed"),
        Output("area", "name", q.LABEL, table="By type"),
        *(Output(column.key, column.key, table="By type") for column in _TYPES[2:]),
    ),
    charts=(
        Bars(f"Areas with most migrants (up to {_BARS})", "bar_area", "Area",
            {"bar_in": "In-migrants", "bar_out": "Out-migrants"}, "People", COUNT),
    ),
    notes="Give a table with origins down and destinations across, or a list with a row for each origin and "
    "destination. Those whose origin is their destination did not move. With birthplace as the origin, "
    "the results are lifetime migrants. A list with both a birthplace and an earlier residence also "
    "gives primary migrants, who left their birthplace, return migrants, who went back to it, and the "
    f"rest. See {TEXTBOOK}, §1.9.1.",
    source="Example: the textbook's hypothetical country, by place of birth and place of enumeration (§1.9.1.5).",
)
