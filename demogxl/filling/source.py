"""The populations that a file holds for a template."""

import logging
import warnings
from collections.abc import Mapping
from typing import Any

from demogxl.filling.passing import own_source
from demogxl.filling.stated import with_disagreements
from demogxl.reading.options import Options
from demogxl.reading.populations.source import Source
from demogxl.reading.stages import read_populations
from demogxl.templates.books import find_template
from demogxl.templates.spec import Template


def template_to_fill(name: str) -> Template:
    template = find_template(name)
    return template.rates or template


def read_source(template: Template, data: Any, settings: Mapping[str, Any], options: Options) -> Source:
    if find_template(template.name).rates:
        from demogxl.filling.surveys import read_survey

        return read_survey(template, data, settings, options)
    return with_disagreements(
        template, read_populations(template.request, data, settings, options, own_source)
    )


def tell(source: Source) -> None:
    """Say how the data were read, as the functions for Python do."""
    for line in source.account.lines():
        logging.getLogger("demogxl").info("%s", line)
    for note in source.account.notes:
        warnings.warn(note, stacklevel=3)
