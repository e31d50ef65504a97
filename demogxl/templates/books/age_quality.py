"""The quality of age data: indices of heaping and accuracy, and graduation."""


import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.age_data.groups import closed_bounds
from demogxl.core.age_data.heaping import myers_shares
from demogxl.core.age_data.multipliers import SPRAGUE_END, SPRAGUE_MIDDLE
from demogxl.core.cautions import Doubt
from demogxl.core.consistency import (
    require_one_of,
)
from demogxl.core.errors import require
from demogxl.templates.formats import COUNT, DECIMAL, TENTHS
from demogxl.templates.parts import interpolation
from demogxl.templates.parts.ages import AGES, either, filled, last, only_one
from demogxl.templates.parts.inputs import AGE, FEMALES, MALES
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import (
    Bars,
    Chart,
    Check,
    Column,
    Doubtful,
    Headline,
    Input,
    Line,
    Output,
    Setting,
    Table,
    Template,
    Value,
)

_SEXES = filled("males", "females")
# A column for each single age: the first ten, the five of any middle group, and the last ten.
_MULTIPLIERS = [
    *np.pad(SPRAGUE_END, [(0, 0), (0, 1)]),
    *SPRAGUE_MIDDLE,
    *np.pad(np.flip(SPRAGUE_END), [(0, 0), (0, 1)]),
]
_IN_FIVE = 'SUMIFS({},[lower:],">="&[five],[lower:],"<"&[five]+5)'.format


def _age_ratio(key: str, sex: str) -> Column:
    ratio = f'IF([ratio5+1]="","",ABS(200*[{key}]/([{key}-1]+[{key}+1])-100))'
    return Column(f"{key}_off", ratio, f"{sex} age ratio, off 100|score", TENTHS, first='""')


_FIVES = (
    Column("five", 'IF([five-1?]+10>[to],"",[five-1]+5)', "From age|x", first='IF([from]+5>[to],"",[from])'),
    Column("G", _IN_FIVE("[P:]"), "People|G", COUNT, total=True),
    Column("M5", _IN_FIVE("males"), "Males|M", COUNT, total=True),
    Column("F5", _IN_FIVE("females"), "Females|F", COUNT, total=True),
    Column("ratio5", 'IF(AND([un_index],[five]<75),100*[M5]/[F5],"")', "Males per 100 females|SR", TENTHS),
    Column("change", "ABS([ratio5?]-[ratio5-1?])", "Change of sex ratio|score", TENTHS),
    _age_ratio("M5", "Male"),
    _age_ratio("F5", "Female"),
    Column("is_bound", "COUNTIF([lower:],[five])"),
)
_KNOTS = (
    Column("knot", 'IF([knot-1?]<[to],[knot-1]+IF([single],5,SUMIF([lower:],[knot-1],[width:])),"")',
        "Age at a point|x", first="[from]"),
    Column("inside", 'SUMIFS([P:],[lower:],">="&[knot],[lower:],"<"&[knot+1?])', "People up to the next|G", COUNT),
    Column("older", "SUM([inside>=])", "People older, in closed groups|N", COUNT),
    *interpolation.cubics("knot", "older", TENTHS),
)
_SINGLE_YEARS = (
    Column("year", 'IF([year-1?]<[end]-[closed_label],[year-1]+1,"")', "Age|x", first="[lower:1]"),
    Column("graduated", 'IF([j]="",LOOKUP([year],[lower:],[P:]),CHOOSE([method],[kept],[monotone]))', "Graduated|Px",
        COUNT, True),
    Column("j", 'IF(AND([year]>=[from],[year]<[to]),MATCH([year],[knot:]),"")', "Its group"),
    Column("g", 'IF(AND([method]=1,[j]<>""),INT(([year]-[from])/5)+1,"")', "Its five-year group"),
    Column("panel", "MOD([year]-[from],5)+1+5*IF([g?]<3,[g]-1,MAX(2,[g]+4-[fives]))", "Row of multipliers|i"),
    Column("window", "IF([panel?]>15,[fives]-3,MAX([g]-2,1))", "First group used|g"),
    Column("sprague", "SUMPRODUCT(INDEX([k0~k24:],0,[panel?]),INDEX([G:],[window]):INDEX([G:],[window]+4))",
        "Sprague's|Px", COUNT, True),
    Column("kept", "[sprague?]-INDEX([chord:],[j])-SUMIF([j:],[j],[sprague:])/INDEX([h:],[j])",
        "With each group's total kept|Px", COUNT, True),
    *interpolation.curve("above", "year", "knot", "older", "People older, on the curve|N", COUNT),
    Column("monotone", 'IF([j?]>0,MAX([above]-IF([j+1]="",0,[above+1]),0))', "Monotone|Px", COUNT, True),
    Column("drawn", 'IF([year?]<[end],[graduated],"")'),
    Value("end", "[oldest]+[closed_label]*[last_n]", "End of the closed groups"),
    Value("from", "IF([single],0-5*INT(-N([lower:1])/5),N([lower:1]))", "First age graduated"),
    Value("to", "IF([single],5*INT([end]/5),[end])", "End of the ages graduated"),
)
_DIGITS = (
    Column("digit", list(range(10)), "Final digit"),
    Column("percent", 'IF([single],100*SUMIF([final:],[digit],[blended:])/SUM([blended:]),"")', "Per cent|%", DECIMAL),
    Column("counted_digit", 'IF([single],[digit],"")'),
    Column("off", "ABS([percent?]-10)", "Off 10|%", DECIMAL, total=True),
)


def results(age: Ages, males: Filled, females: Filled, population: Filled, method: str) -> Results:
    require_one_of("males and females, or both sexes together", (males, females), population)
    people, bounds = males + females if population is None else population, closed_bounds(age)
    single = bounds[-1] - bounds[0] == len(bounds) - 1
    room = bounds[-1] <= 130 and (single or len(bounds) <= 41)
    require(room, "age", age.lower[-1], "there is room for 40 closed groups, or single years, up to age 130")
    table, others = {"population": people}, {"Graduated": dg.graduate(age, people, method)}
    found = {"median_age": dg.median_age(age, people), "total_population": people.sum(-1)}
    if single:
        end = int(np.clip(age.lower[-1] // 10 * 10 - 1, 29, 89))
        found |= {"whipple_index": dg.whipple(age, people), "myers_index": dg.myers(age, people, 10, end)}
        found["myers_last_age"] = float(end)
        others["Digits"] = {"digit": np.arange(10.0), "percent": 100 * myers_shares(age, people, 10, end)}
    if population is None:
        table["sex_ratio"] = np.where(females > 0, 100 * males / females, np.nan)
        found["sex_ratio"] = dg.sex_ratio(males.sum(-1), females.sum(-1))
        if age.n.max() <= 5:
            found["age_sex_index"] = dg.age_sex_accuracy(age, males, females)
    return Results(table, others, cautions.of_graduation(others["Graduated"]), **found)


TEMPLATE = Template(
    name="age-quality",
    title="Quality of age data",
    summary="Indices of age heaping and accuracy, and the population graduated by single years.",
    inputs=(AGE, MALES, FEMALES, Input(q.BOTH_SEXES, "Or: both sexes")),
    needs=(("age", "males", "females"), ("age", "population")),
    rows=121,
    settings=(Setting("method", "Graduation", "sprague", ("sprague", "monotone")),),
    ways=either(filled("population"), P=("population", 'IF(males="","",males+females)')),
    steps=(
        *AGES,
        Column("P", "N([males])+N([females])+N([population])", "Reported", COUNT, total=True),
        Column("ratio", 'IF(N([females])>0,100*[males]/[females],"")', "Males per 100 females|SR", TENTHS),
        Column("final", "MOD([x],10)", "Final digit"),
        Column("heaped", 'IF(AND([x]>22,[x]<63,MOD([x],5)=0),[P],"")', "At 25, 30, ..., 60|P", COUNT, total=True),
        # Myers' index needs whole decades below the open group, and weights each age by the counts it is in.
        Column("blended", "[P]*MAX(MIN([x]-9,10,[last]-[x]),0)", "Myers' blend|weight·P", COUNT, total=True),
        Column("short", "SUM([P>=])-SUM([P:])/2", "Short of half at this age|N", COUNT),
        Column("under", "IF([P]>0,MEDIAN(0,[short]/[P],1),(1+SIGN(ROUND([short],6)))/2)",
            "Share under the median|share", DECIMAL),
        Column("yearly", 'IF([x]<[end],[P]/[n],"")', "For each year of age|P / n", COUNT),
        Value("single", "[end]-N([lower:1])=[groups]-1+[closed_label]"),
        Value("un_index", f"AND({_SEXES},MAX([width:])<=5)"),
        Value("last", "MEDIAN(29,10*INT([oldest]/10)-1,89)", "Last age of Myers' index"),
        Value("fives", "([to]-[from])/5"),
        Value("points", "IF([single],[fives]+1,[groups]+[closed_label])"),
        Table(_DIGITS, 10),
        Table([Column("centre", "[middle]-0.5")], guarded=False),
        Table(_FIVES, 31, "Fives"),
        Table(_SINGLE_YEARS, 131, "Graduated"),
        Table(_KNOTS, 41, "Graduated"),
        Table([Column(f"k{i}", row.tolist()) for i, row in enumerate(_MULTIPLIERS)], 5, guarded=False),
        only_one(("males,females", "population"), "males and females, or both sexes together"),
        Check(f"({filled('males')})<>({filled('females')})",
            "Give both males and females, or put the one sex under population."),
        Check("AND([groups],OR([points]<2,[points]>41,[end]>130))",
            "Give 1 to 40 closed groups, or single years, up to age 130."),
        Check("SUMPRODUCT(MOD(2*[middle:],1))>0", "The groups must start at whole years; pool the narrower ones."),
        Check("AND([groups],[single],OR([lower:1]>10,[end]<63))",
            "The indices of heaping need single years from 10 to 62; add the missing ages."),
        Check("AND([un_index],OR([lower:1]>0,[end]<60,MIN([is_bound:])=0))",
            "The UN's index needs five-year groups from 0 to 59; add them, or give only population."),
        Check("AND([method]=1,OR([fives]<4,MOD([fives],1)>0,MIN([is_bound:])=0))",
            "Sprague's multipliers need four or more closed groups, all five years wide; choose monotone."),
        Check(f"AND(NOT([closed_label]),{last('short')}>0)",
            "Over half are in the open group, so the median age is unknown; split that group."),
        Doubtful("MIN([graduated:])<0", Doubt.NEGATIVE),
    ),
    headlines=(
        Headline("whipple_index", "Whipple's index (100: no heaping)",
            '500*SUM([heaped:])/SUMIFS([P:],[x:],">22",[x:],"<63")', "DG_WHIPPLE(age,{P})", TENTHS, "[single]"),
        Headline("myers_index", "Myers' index (0: no heaping)", "SUM([off:])/2", "DG_MYERS(age,{P},10,myers_last_age)",
            when="[single]"),
        Headline("myers_last_age", "from age 10 to age", "[last]",
            'MEDIAN(29,10*INT(MAX(DG_GET(DG_AGES(age),"age"))/10)-1,89)', "0", "[single]"),
        Headline("age_sex_index", "UN age-sex accuracy index",
            "3*AVERAGE([change:])+AVERAGE([M5_off:])+AVERAGE([F5_off:])", "DG_AGE_SEX_ACCURACY(age,males,females)",
            TENTHS, "[un_index]"),
        Headline("sex_ratio", "Males per 100 females", "100*SUM(males)/SUM(females)",
            "DG_SEX_RATIO(SUM(males),SUM(females))", TENTHS, _SEXES),
        Headline("median_age", "Median age", "[x:1]+SUMPRODUCT([under:],[n:])", "DG_MEDIAN_AGE(age,{P})", TENTHS),
        Headline("total_population", "Population", "SUM([P:])", "SUM(males,females,population)", COUNT),
    ),
    results=results,
    outputs=(
        Output("population", "P"),
        Output("sex_ratio", "ratio"),
        Output("age", "year", q.AGE, table="Graduated"),
        Output("population", "graduated", q.POPULATION, table="Graduated", corrects=("population",)),
        Output("digit", "counted_digit", q.LABEL, table="Digits"),
        Output("percent", "percent", table="Digits"),
    ),
    charts=(
        Chart("Reported and graduated", "x", "Age",
            (Line("drawn", x="year", name="Graduated"), Line("yearly", x="centre", name="Reported")),
            "People per year of age", COUNT),
        Bars("Preference for final digits", "digit", "Final digit (single ages only)", {"percent": "Per cent"},
            "Per cent (10: none)"),
    ),
    notes="Whipple's index measures heaping on 0 and 5 at ages 23 to 62: under 105 is highly accurate, and "
    "over 125 rough. Myers' is the percentage who would have to change their final digit. Both need "
    "single ages. The UN's index needs both sexes: under 20 is accurate, and over 40 highly "
    "inaccurate. Graduation keeps each five-year total, and the open group as it is. Sprague's can go "
    "negative where numbers fall steeply; monotone cannot. See Shryock and Siegel (1976), The Methods "
    "and Materials of Demography.",
    source="Example: made up, with heaping on ages that end in 0 and 5.",
)
