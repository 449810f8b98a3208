"""A few facts about an object, as a notebook shows them."""

from collections.abc import Mapping
from html import escape


def facts_html(title: str, facts: Mapping[str, object]) -> str:
    """The facts that are there. Users' names stay text, also to a typesetter of formulas."""
    rows = "".join(
        f'<tr><th>{escape(name)}</th><td style="text-align: left">{escape(str(value))}</td></tr>'
        for name, value in facts.items()
        if value
    )
    heading = f"<b>{escape(title)}</b>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}<table>{rows}</table></div>'


def first_few(texts: list[str], joint: str = ", ", most: int = 12) -> str:
    """`a, b, c, and 9 more`."""
    more = [f"and {len(texts) - most:,} more"] if len(texts) > most else []
    return joint.join([*texts[:most], *more])
