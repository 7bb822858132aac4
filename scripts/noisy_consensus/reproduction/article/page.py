"""Fill the article's templates. They escape every value, so that a user's text stays text."""

import json
import re
import shlex
import statistics
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup, escape

from noisy_consensus.pipeline.tables import Row
from noisy_consensus.reproduction.article.exhibits import Download, Exhibit

CLAIMS_OF = {
    "fig2_star": ("star_",),
    "fig3_path": ("path_",),
    "fig4_grids": ("grid",),
    "fig5_complete": ("complete_",),
    "fig6_erdos_renyi": ("erdos_renyi_", "dense_like_"),
    "fig7_p_sweep": ("sparse_",),
}
"""How the ids of each figure's claims begin. The other claims are listed as the theory."""


def render(
    *,
    exhibits: Mapping[str, Sequence[Exhibit]],
    claims: Sequence[Row],
    checks: Sequence[Row],
    kinds: Mapping[str, Any],
    downloads: Mapping[str, Download],
    settings: Mapping[str, Any],
    changed: Sequence[str],
) -> str:
    """The page. ``exhibits`` go by section, ``kinds`` describes the checks, and ``changed`` names the
    settings that are not the defaults."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent, "formulas": formulas}
    environment.filters |= {"median": statistics.median, "quote": shlex.quote}
    claims_of = {
        name: [c for c in claims if c["id"].startswith(starts)] for name, starts in CLAIMS_OF.items()
    }
    environment.globals |= {
        "claim_by_id": {claim["id"]: claim for claim in claims},
        "claims_of": claims_of,
        "settings": settings,
    }
    return environment.get_template("article.html.jinja").render(
        exhibits=exhibits,
        claims=claims,
        theory=[claim for claim in claims if not any(claim in some for some in claims_of.values())],
        checks=checks,
        kinds=kinds,
        downloads=downloads,
        changes=[f"{key}={json.dumps(settings[key], separators=(',', ':'))}" for key in changed],
    )


def number(value: float | None, digits: int = 4) -> str:
    """A whole number in full, another to some significant digits, and a dash for none."""
    if value is None:
        return "–"
    if isinstance(value, int):
        return f"{value:,}"
    if value and not 1e-6 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return np.format_float_positional(value, digits, fractional=False, trim="-").replace("-", "−")


def percent(fraction: float) -> str:
    """To three significant digits, as the figures give it."""
    return f"{number(100.0 * fraction, 3)}%"


def formulas(text: str) -> Markup:
    """Our own plain-text formulas, with the likes of J_LB and d_max given their subscripts."""
    return Markup(
        re.sub(r"(?<![a-z_])(\w)_(LB|UB|max|ave|links|[a-z0-9])\b", r"\1<sub>\2</sub>", str(escape(text)))
    )
