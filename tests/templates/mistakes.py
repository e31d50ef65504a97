"""For each check of the templates, cells typed over the example that it is for, and words of its sentence."""

from demogxl.templates.books import find_template
from tests.templates.editing import steps


def changed(name, column, row, value):
    """A column of the example with one cell changed."""
    values = list(find_template(name).example.columns[column])
    values[row] = value
    return {column: values}


def _ages(*labels):
    return {"age": list(labels), "mx": [0.1] * len(labels)}


def _chances(ages, name, values, **more):
    return {"age": ages, "mx": None, name: values, "method": "linear", **more}


_RISING = [0.001 * 1.5**i for i in range(12)]
_SEVEN = steps(7, first=15)
_NO_CHILDREN = [[0, *row[1:]] for row in find_template("own-children").example.columns["children"][1:]]
_LIST = {"flows": None, "flows_headers": None, "persons": [1] * 40}

MISTAKES = {
    "life-table": [
        (changed("life-table", "mx", 2, None), "Row 15: mx is blank"),
        (changed("life-table", "mx", 2, "n/a"), "Row 15: mx holds text"),
        (changed("life-table", "mx", 2, -0.1), "Row 15: mx is below 0"),
        ({"age": [0, 1, 5]}, "Row 16: mx and age differ in number"),
        ({"mx": None}, "Fill in the yellow columns age, mx; or"),
        (changed("life-table", "age", 3, "teens"), 'Row 16: age "teens" cannot be read'),
        (_ages("0-4", "9-5", "10+"), "ends before it starts"),
        (_ages(0, 10, 5), 'the group after "10" is not later'),
        (_ages("0-4", "5+", "10+"), '"5+" is open'),
        (_ages("0-6", "5-9", "10+"), "overlaps"),
        (_ages("0-4", "10-14", "15+"), 'there is a gap after "0-4"'),
        (_ages("0-5", "5-9", "10+"), "do not meet as the others do"),
        (_ages("0", "5-9", "10+"), "There is a gap after 0"),
        (_ages(0, 100, 200), "nobody is that old"),
        (_ages(2.5, 7.5, 12.5, 17.5), "look like midpoints"),
        ({"method": "spline"}, "must be one of un, hmd"),
        ({"radix": None}, "(radix) is blank"),
        ({"radix": 0}, "must be above 0"),
        ({"deaths": [5] * 18, "population": [90] * 18}, "only one of them"),
        ({"last_ex": 5}, "clear the setting last_ex"),
        ({"age": [0, 5, 10], "mx": [30, 20, 150]}, "set per to 1000"),
        ({"per": 1000}, "set per to 1."),
        ({"mx": None, "deaths": [5, 5, 99, *[5] * 15], "population": [90] * 18}, "Row 15: the deaths exceed"),
        ({"mx": None, "deaths": [0] * 18, "population": [0] * 18}, "population is 0"),
        (changed("life-table", "mx", 17, 0), "open last group has no deaths"),
        ({"age": [f"{x}-{x + 4}" for x in steps(12)], "mx": _RISING}, "label the last group like 75+"),
        ({"age": steps(6), "mx": _RISING[:6]}, "would live past 120"),
        ({"age": [0], "mx": [0.03]}, "There is only age 0"),
        (changed("life-table", "mx", 17, 0.005), "A life expectancy is above 125"),
        (_chances([0, 1, 5], "qx", [50, 20, 1000]), "qx is over 1"),
        (_chances([0, 1, 5], "lx", [90, 95, 80]), "lx rises"),
        (_chances([0, 1, 5], "lx", [0, 0, 0]), "Nobody is alive"),
        (_chances(steps(4), "qx", [0.1, 1, 0.5, 1]), "nobody would be left"),
        (_chances([80, 85, 90], "qx", [0.1, 0, 1]), "no deaths before the open group"),
        (_chances(steps(4), "qx", [0.1, 0.01, 0.01, 1]), "too young to extrapolate"),
    ],
    "complete-life-table": [
        ({"age": steps(7)}, "Infant deaths cannot be told"),
        ({"age": [1, 2.5, 4, 6, 8, 10, 12]}, "start at whole years"),
        ({"age": [0, 1, 5, 10, 50, 100, 130]}, "room for 121 ages"),
        (
            {"age": [0, 1, *steps(5, first=5)], "qx": [0.1, 0.1, 0.1, 0.1, 1, 1, 1]},
            "must end at the last age",
        ),
        ({"age": steps(41, 2, 2), "qx": [0.1] * 41}, "over 40 groups"),
    ],
    "model-life-table": [
        ({"age": [2, 5], "lx": [0.9, 0.8]}, "0, 1, 5, 10"),
        ({"age": [1, 5], "lx": [0.9, 0]}, "lx is 0"),
    ],
    "mortality-rates": [
        ({"live_births": None}, "enter the setting live_births"),
        ({"neonatal_deaths": 200}, "pass those under 1 year"),
    ],
    "standardisation": [
        ({"standard": "who"}, "not both"),
        ({"mx": [0.03] * 5}, "Give deaths or death rates, but only one"),
        ({"standard_mx": [0.03] * 5}, "the standard's deaths or its death rates"),
        ({"deaths_all_ages": 9}, "or the setting deaths_all_ages"),
        ({"deaths": None, "deaths_all_ages": 9, "standard_deaths": None}, "the indirect method needs"),
        ({"standard_population": None, "standard_deaths": None}, "There is no standard"),
        ({"standard_population": None}, "need its population"),
        ({"standard_population": [0] * 5, "standard_deaths": [0] * 5}, "standard_population is 0"),
        ({"deaths": None, "mx": [30, 22, 21, 32, 50]}, "set per to 1000"),
        ({"standard_deaths": None, "standard_mx": [30] * 5}, "standard_mx is over one death"),
        ({"standard_deaths": None, "standard_mx": [0.03] * 5, "per": 1000}, "No standard_mx reaches"),
        (
            dict.fromkeys(("deaths", "population", "standard_population", "standard_deaths"))
            | {"age": [0, 90, 95], "mx": [0.1] * 3, "standard": "segi"},
            "go past the last group",
        ),
    ],
    "small-area": [({"level": 5}, "no confidence level")],
    "fertility": [
        ({"srb": 929 / 10_000}, "not boys per girl"),
        ({"asfr": [0.1] * 7}, "births or fertility rates"),
        ({"births": None, "asfr": [24, 145, 134, 47, 11, 2, 0]}, "asfr is over one birth"),
        ({"births": None, "asfr": [0.1, None, *[0.1] * 5]}, "asfr is blank"),
        ({"women": [99] * 7}, "the births exceed the women"),
        ({"women": [0] * 7, "births": [0] * 7}, "women is 0"),
        (changed("fertility", "age", 0, "Under 20") | {"nLx": None}, "would count from age 0"),
        ({"total_population": 0}, "total_population must be above 0"),
        ({"nLx": [98000 - 500 * i for i in range(7)]}, "nLx looks like survivors"),
        ({"nLx": [4000 + 100 * i for i in range(7)]}, "nLx has more alive"),
        ({"nLx": [0] * 7}, "Nobody survives"),
        ({"age": steps(7, first=25)}, "start after childbearing has"),
        ({"age": steps(7, 3, 15), "nLx": [0.9] * 7}, "stop before childbearing does"),
        ({"births": [0] * 7}, "no births at any age"),
    ],
    "intrinsic-growth": [
        ({"asfr": [0.1] * 7}, "or daughters per woman"),
        ({"maternity": [40] * 7}, "maternity is over one birth"),
        (changed("intrinsic-growth", "maternity", 2, None), "maternity is blank"),
    ],
    "stable-population": [
        ({"growth_rate": 0.02}, "not both"),
        ({"age": steps(19, first=5), "mean_age": None, "nLx": [0.9] * 19, "male_nLx": None}, "start it at 0"),
        ({"srb": 0}, "Men need a sex ratio"),
        ({"mean_age": [3]}, "mean_age lies outside"),
        ({"male_nLx": [1000 - i for i in range(19)]}, "male_nLx looks like survivors"),
        (changed("stable-population", "male_nLx", 9, 4990), "male_nLx has more alive"),
        ({"male_nLx": [0] * 19}, "give person-years as male_nLx"),
        (changed("stable-population", "age", 18, "85-89"), "life table stops too young"),
    ],
    "bongaarts": [
        ({"prevalence": 40}, "at most 1"),
        ({"asfr": [0.1] * 7}, "marital fertility rates or those of all women"),
        ({"marital_rate": [200] * 7}, "marital_rate is over one birth"),
        (changed("bongaarts", "marital_rate", 2, None), "marital_rate is blank"),
        ({"share_married": [80] * 7}, "give shares"),
        ({"share_married": [0] * 7, "marital_rate": None, "asfr": [0.1] * 7}, "share_married is 0"),
        ({"age": [15, 18, *steps(5, first=25)]}, "differ in width"),
        ({"prevalence": 1, "effectiveness": 1}, "More women would be protected"),
        ({"infecundable_months": 99}, "up to 60"),
    ],
    "parity": [
        ({"parity": [1, 2, 3], "women": [5, 5, 5]}, "parities must be 0, 1, 2"),
        ({"duration": [0, 2, 4, 6, 8]}, "durations must be 0, 1, 2"),
        ({"women": [0] * 8}, "There are no women"),
        ({"survivors": None}, "Each duration needs"),
        ({"births_second_year": [490]}, "births_second_year is blank"),
        ({"survivors": [9999, 9000, 8000, 7000, 0]}, "no marriage is left"),
        ({"survivors": [9000, 9999, 8000, 7000, 6000]}, "the marriages rise"),
        ({"births_second_year": [9, 9, 9, 9, 1e6]}, "over one birth a marriage"),
        ({"survivors": [99] * 5}, "over one birth a marriage"),
    ],
    "pf-ratio": [
        ({"adjust_to": 30}, "whole groups"),
        ({"women": [9] * 7, "children_ever_born": [9] * 7}, "mean parities or children ever born"),
        ({"parity": [300] * 7}, "a mean parity is above 20"),
        ({"age": steps(7, first=10), "method": "survey"}, "Manual X's coefficients"),
        ({"parity": [0] * 7}, "Each group to adjust by"),
        ({"method": "survey", "asfr": [0.01, 0.1, 0.1, 0.05, 0.01, 0, 0.1]}, "too uneven"),
    ],
    "own-children": [
        ({"age": steps(50, 2, 15)}, "by single years"),
        ({"age": steps(50, 1, 16)}, "need women from 15 to 50"),
        ({"children_headers": [list(range(1, 16))]}, "single ages 0, 1, 2"),
        ({"children_headers": [["0 years", 2, *range(2, 15)]]}, "single ages 0, 1, 2"),
        ({"children_headers": [list(range(14))]}, "no header above them"),
        ({"child_nLx": [0.9] * 14, "unmatched": None}, "a column of children for each child_nLx"),
        ({"children": [[None, *row[1:]] for row in _NO_CHILDREN]}, "A cell of children is blank"),
        ({"women_nLx": [0] * 50}, "women_nLx is 0"),
        ({"child_nLx": [0] * 15}, "child_nLx is 0"),
        (changed("own-children", "child_nLx", 0, 1), "No infant would die"),
        ({"women": [20] * 50}, "over a child a year"),
        ({"children": _NO_CHILDREN}, "cannot be shared out"),
        ({"age": steps(50, 1, 2), "period": 5}, "latest period needs older women"),
    ],
    "growth": [
        ({"year": [1971], "population": [5]}, "needs two counts"),
        ({"year": [1981, 1971]}, "the next year is not later"),
        ({"year": [26024, 29646]}, "not dates"),
        ({"population": [5, 0]}, "population is 0; it must be above 0."),
        ({"method": "three-point"}, "Only the logistic and Gompertz"),
        ({"model": "logistic", "method": "three-point"}, "halfway"),
        (
            {"year": [0, 1, 2], "population": [1, 2, 9], "model": "gompertz", "method": "three-point"},
            "no ceiling",
        ),
        ({"population": [685, 100], "model": "arithmetic"}, "below 0"),
    ],
    "migration-flows": [
        ({"origin": ["A", "C", "B"]}, "in the same order"),
        ({"origin": ["A", "B", "a"]}, "there twice"),
        ({"origin": ["A", "B", "Total"]}, "these are totals"),
        (_LIST | {"origin": ["A"] * 40, "destination": ["B", "Total"] * 20}, "these are totals"),
        ({"flows_headers": [["A", "B"]]}, "no header above them"),
        ({"flows": [[1, None, 3], [4, 5, 6], [7, 8, 9]]}, "Row 14: a cell of flows is blank"),
        ({"flows": [[1, 2, 3], [4, 5, 9], [5, 7, 12]]}, "totals of the others"),
        ({"persons": [1] * 3, "destination": list("ABC")}, "a table of flows or a list"),
        (_LIST | {"origin": steps(40), "destination": steps(40, first=1)}, "more areas than rows"),
    ],
    "net-migration": [
        ({"survival": [0.9] * 15}, "the nation's censuses or survival ratios"),
        ({"births": None}, "enter births too"),
        ({"age": steps(15, first=5)}, "ages must start at 0"),
        ({"years": 80}, "everyone reaches the last group"),
        ({"nLx": None, "survival": [95] * 15}, "not a percentage"),
        ({"nLx": None, "survival": [None, *[0.9] * 14]}, "there is no survival ratio"),
    ],
    "projection": [
        ({"steps": 2.5}, "a whole number"),
        ({"male_nLx": None}, "give both, or neither"),
        ({"males": None, "male_nLx": None}, "Male migrants need"),
        ({"male_mx": [0.1] * 17}, "person-years or death rates"),
        ({"age": steps(17, first=5)}, "from age 0"),
        ({"age": [*steps(16), 90]}, "not as wide as the first"),
        ({"srb": 0}, "No boy would be born"),
        ({"female_nLx": [0.9] * 17}, "chances, not years"),
        (changed("projection", "asfr", 0, 0.1), "cannot give birth in it"),
        *(({f"{sex}_migrants": [-1e5] * 17}, f"lower {sex}_migrants") for sex in ("female", "male")),
        ({"tfr_path": [2, 2100]}, "tfr_path is over 15"),
        ({"tfr_path": [2], "asfr": [0] * 17}, "no births to scale"),
        (
            {"male_e0_path": [70], "males": None, "male_nLx": None, "male_migrants": None},
            "male e0 needs the males",
        ),
        (
            {"migrants_path": [900], "female_migrants": [99] * 17, "male_migrants": [-99] * 17},
            "all but cancel",
        ),
    ],
    "age-quality": [
        ({"females": None}, "both males and females"),
        ({"population": [9] * 91}, "or both sexes together"),
        ({"age": steps(91, 1, 50)}, "up to age 130"),
        ({"age": [0, 0.5, 5], "males": [9] * 3, "females": [9] * 3}, "start at whole years; pool"),
        ({"age": steps(91, 1, 20)}, "indices of heaping need"),
        ({"age": steps(8), "males": [9] * 8, "females": [9] * 8}, "The UN's index needs"),
        ({"age": steps(8, 10), "males": [9] * 8, "females": [9] * 8}, "Sprague's multipliers need"),
        (changed("age-quality", "males", 90, 9e6), "Over half are in the open group"),
    ],
    "child-mortality": [
        ({"children_surviving": [9999] * 7}, "more children are alive than were born"),
        ({"age": steps(7, 4, 15)}, "the mothers must be in five-year groups"),
        ({"age": steps(7, first=20)}, "Give mothers from 15-19"),
        ({"family": "chilean"}, "enter mean_age"),
        ({"children_surviving": [20] * 7}, "most of the children would be dead"),
        ({"women": [99] * 7}, "too many children per woman"),
        ({"women": [1e6] * 7}, "too few children per woman"),
        (changed("child-mortality", "women", 0, 300), "must rise from 15-19"),
        (changed("child-mortality", "women", 6, 1500), "fall steeply"),
        ({"shown_age": 27}, "no estimate for shown_age; enter an age such as 25"),
    ],
    "orphanhood": [
        ({"alive": [5] * 9, "respondents": [9] * 9}, "shares or counts"),
        ({"share_alive": None, "alive": [0] * 9, "respondents": [0] * 9}, "respondents is 0"),
        ({"share_alive": [90] * 9}, "over all would have the parent alive"),
        ({"age": steps(9, 4, 5)}, "the respondents must be in five-year groups"),
        ({"mean_age": 50}, "The equations hold"),
        ({"share_alive": [0.1] * 9}, "too few for this age"),
        (changed("orphanhood", "share_alive", 8, 0.9), "more have the parent alive"),
        ({"shown_age": 17}, "no estimate for shown_age; enter an age such as 15"),
    ],
    "death-completeness": [
        ({"years": None}, "enter the setting years"),
        ({"population2": None}, "no second census"),
        (changed("death-completeness", "age", 17, "85-89"), "with an open last group"),
        ({"age": steps(18, 6)}, "this group is too wide"),
        ({"age": steps(18, 4)}, "must start at 0 or 5"),
        (changed("death-completeness", "population1", 17, 0), "Every group needs people"),
        ({"first_age": 60}, "The fit needs three groups"),
        ({"population2": [1e7] * 18}, "differ too much in coverage"),
        (
            {"deaths": [1e5 * (1 + i) for i in range(18)], "population2": None, "years": None},
            "No register has that completeness",
        ),
    ],
    "age-smoothing": [
        ({"age": steps(17, 1)}, "three closed decades"),
        ({"age": steps(17, 6)}, "single years or five-year groups"),
        ({"shown_age": 27}, "No five-year group starts"),
    ],
    "mortality-law": [({"deaths": [1] * 18, "population": [9] * 18}, "rates, or deaths and population")],
    "migration-schedule": [({"rates": [0.1] * 80}, "rates, or migrants and population")],
    "household-migrants": [({"migrants": steps(9, 1, 1)}, "list every number of migrants")],
    "open-interval": [({"years": steps(11, 1, 1)}, "start at 0 years")],
}
# What only the add-in can calculate, and what the status then says without it.
NEED_THE_ADD_IN = [
    ("birth-histories", {"years": 5}, "The rates need the demogxl add-in"),
    ("life-table", {"mx": None, "qx": [0.1] * 18}, "choose greville"),
    ("growth", {"year": [0, 1, 2], "population": [4, 6, 7], "model": "logistic"}, "choose three-point"),
    ("projection", {"female_e0_path": [80]}, "A path of e0 needs the demogxl add-in"),
    ("model-life-table", {"entry_value": 12}, "The model needs the demogxl add-in"),
    ("open-interval", {"migrant_share": 0.2}, "The fit needs the demogxl add-in"),
]
EVERY_MISTAKE = [(name, cells, words) for name, some in MISTAKES.items() for cells, words in some]
