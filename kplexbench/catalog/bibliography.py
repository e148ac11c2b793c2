"""The BibTeX entries of `instances/bibliography.bib`."""

import functools
import re

from kplexbench.resources import data_path


@functools.cache
def entries() -> dict[str, str]:
    text = data_path("instances/bibliography.bib").read_text(encoding="utf-8")
    return {found[1]: found[0] for found in re.finditer(r"^@\w+\{(\w+),.*?^\}", text, re.M | re.S)}


def key_of(source: str) -> str:
    """From "Zhou, Hu, Xiao and Fu 2021" to "zhou2021": the first word, and the year if any."""
    first, year = re.search(r"\w*", source.strip()), re.search(r"\d{4}\s*$", source)
    return f"{first[0].lower() if first else ''}{year[0].strip() if year else ''}"
