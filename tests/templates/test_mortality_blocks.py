"""The templates of mortality, ages and projection give a population the same in a block as alone."""

import numpy as np
import pytest

from demogxl.filling.combined import combined
from demogxl.templates.books import find_template
from tests.filling.test_agreement import population, same
from tests.templates.populations import case

NAMES = [
    "life-table", "complete-life-table", "small-area", "mortality-rates", "standardisation",
    "child-mortality", "orphanhood", "death-completeness", "age-quality", "age-smoothing", "projection",
]  # fmt: skip


def varied(template, cells, rng):
    """With a trend through each column of numbers."""
    names = [s.name for s in template.inputs if s.kind == "number" and cells.get(s.name)]
    trends = {name: np.linspace(*sorted(rng.uniform(0.97, 1, 2))[::-1], len(cells[name])) for name in names}
    return cells | {name: (cells[name] * trend).tolist() for name, trend in trends.items()}


def listed(cells):
    return [cell if cell == cell else None for cell in cells.tolist()]


@pytest.mark.parametrize("name", NAMES)
def test_one_block_holds_each_populations_own_results(name):
    template, rng, whole = find_template(name), np.random.default_rng(0), 0
    for i in range(6):
        # As many as some projections have steps, so that the two axes could be taken for each other.
        populations = [population(name, varied(template, case(name, i), rng)) for _ in range(7)]
        together = combined(template, populations, with_tables=True)
        whole += len(together.tables) == 1 and len(together.tables[0][0]) > 1
        for at, one in enumerate(populations):
            alone = combined(template, [one], with_tables=True)
            assert together.faults.get(at) == alone.faults.get(0)
            assert [h[at] for h in together.headlines] == same([h[0] for h in alone.headlines])
            for members, tables in (block for block in together.tables if at in block[0]):
                for title, table in alone.tables[0][1].items():
                    for header, cells in table.items():
                        found = tables[title][header][members.index(at)]
                        assert listed(found) == same(listed(cells[0])), (i, header)
    assert whole >= 4
