"""The package's own pages, such as a batch's index, and the filters by which any template writes numbers."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import jinja2

from fdrkit.core import words
from fdrkit.core.messages import NO_VALUE


def _numeric(write: Callable[..., str]) -> Callable[..., str]:
    """A filter that takes a missing value too."""
    return lambda value, *more: write(math.nan if value is None else value, *more)


def _short(text: object, limit: int = 80) -> str:
    return NO_VALUE if text is None else words.shortened(str(text), limit)


FILTERS: dict[str, Callable[..., str]] = {
    "count": _numeric(lambda number, *noun: words.counted(number, *noun) if noun else words.amount(number)),
    "fdr": _numeric(words.fdr),
    "estimate": _numeric(words.estimated),
    "percent": _numeric(words.percent),
    "stated": words.stated,
    "digits": _numeric(words.significant),
    "decimals": _numeric(lambda value: NO_VALUE if math.isnan(value) else f"{value:.2f}"),
    "series": lambda items: words.series([*map(str, items)]),
    "short": _short,
}


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.PackageLoader("fdrkit", "")
    pages = jinja2.Environment(
        loader=loader, undefined=jinja2.StrictUndefined, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    pages.filters |= FILTERS
    return pages


def own_page(template: str, **values: Any) -> bytes:
    """A page that no project changes. Values are escaped for HTML."""
    return _environment().get_template(template).render(values).encode(errors="replace")
