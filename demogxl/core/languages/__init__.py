"""The words that files are read by. A language is one TOML file here, and `en.toml` explains its keys."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

FOLDER = files(__name__)  # in xlwings Lite it is in a zip file
_LETTER = r"[^\W\d_]"
_LOOSE = {" ": "[ _-]?", "-": "[ _-]?", ".": r"(?:\. ?)?", "'": "['’`]?"}


@cache
def languages() -> Mapping[str, Mapping[str, Any]]:
    """Each file's sections, by its name."""
    import tomllib

    paths = sorted((path for path in FOLDER.iterdir() if path.name.endswith(".toml")), key=str)
    return {path.name.removesuffix(".toml"): tomllib.loads(path.read_text("utf-8")) for path in paths}


def _listed(text: str) -> list[str]:
    return [unicodedata.normalize("NFC", phrase.strip()) for phrase in text.split(",") if phrase.strip()]


@cache
def phrases(section: str, key: str) -> tuple[str, ...]:
    """What all the languages list under a key."""
    return tuple(
        text for file in languages().values() for text in _listed(file.get(section, {}).get(key, ""))
    )


def meanings(section: str, language: str = "") -> Iterator[tuple[str, str]]:
    """Each phrase of a section with the key that it stands under, in one language or in all."""
    for name, file in languages().items():
        for key, text in file.get(section, {}).items() if language in ("", name) else ():
            yield from ((phrase, key) for phrase in _listed(text))


def unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)) if not text.isascii() else text


def _expression(phrase: str, whole: bool) -> str:
    core = phrase.removeprefix("... ").removesuffix(" ...")
    text = "".join(_LOOSE.get(letter) or re.escape(letter) for letter in core)
    spaced = [
        letter.isalpha() and letter < "\u0900" for letter in (core[0], core[-1])
    ]  # unlike Hindi or Chinese
    start = f"(?<!{_LETTER})" * (spaced[0] and (whole or phrase.startswith("... ")))
    end = (r"\b" if core != phrase else f"(?!{_LETTER})" * whole) * spaced[1]
    if phrase.startswith("... "):
        return rf".*{start}{text}{end}\W*"
    return start + text + end + ".*" * phrase.endswith(" ...")


def any_of(listed: Iterable[str], whole: bool = False) -> str:
    """A pattern for any of these phrases, also without their accents. With `whole`, not inside a word."""
    forms = {form for phrase in listed for form in (phrase, unicodedata.normalize("NFC", unaccented(phrase)))}
    return "(?:{})".format(
        "|".join(_expression(form, whole) for form in sorted(forms, key=lambda f: (-len(f), f))) or "(?!)"
    )


def pattern(section: str, key: str, whole: bool = False) -> str:
    return any_of(phrases(section, key), whole)
