"""How the article writes numbers, symbols and equations."""

import math
import re
from collections.abc import Callable, Iterable

import numpy as np
from docutils.utils.math.latex2mathml import tex2mathml
from jinja2.ext import Extension
from markupsafe import Markup, escape

SUBSCRIPT = re.compile(r"(?<![a-z_])(\w)_(LB|UB|max|ave|[a-z0-9])\b")
POWER_OF_TEN = re.compile(r"(?<![\d.])1e-0?(\d+)")
VARIABLE = re.compile(r"(?<![A-Za-z_])[A-DF-Za-zελρσ](?![A-Za-z])")
"""A letter that stands alone. E is the expectation, and stays upright."""


class Mathematics(Extension):
    """In a template, ``$J_LB$`` is a symbol in the text, and ``$$…$$`` is LaTeX that becomes MathML.

    Only the templates' own source is read in this way, and never a value that fills them.
    """

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        source = re.sub(r"\$\$([^$]+)\$\$", lambda found: _mathml(found[1]), source)
        source = re.sub(r"(?<=\$) = ", "&nbsp;=&nbsp;", source)
        return re.sub(r"\$([^$]+)\$", lambda found: _symbols(found[1]), source)


def _mathml(latex: str) -> str:
    """A formula that flows with its neighbours, but has the fractions and sums of a displayed one."""
    return str(tex2mathml(latex)).replace("<math", '<math displaystyle="true"', 1)


def _symbols(text: str) -> str:
    text = VARIABLE.sub(r"<var>\g<0></var>", text.replace(" ", "\N{NO-BREAK SPACE}"))
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", text)


def formulas(text: str) -> Markup:
    """A claim or a caption, with the likes of J_LB and d_max given their subscripts, and 1e-09 its exponent.

    >>> print(formulas("J_LB < J + 1e-09"))
    J<sub>LB</sub> &lt; J + 10<sup>−9</sup>
    """
    markup = SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(text)))
    return Markup(POWER_OF_TEN.sub(r"10<sup>−\1</sup>", markup))


def number(value: float | None, digits: int = 4) -> str:
    """A whole number in full, another to some significant digits, and a dash for none.

    >>> number(10_000), number(2.71828), number(3.14e-12), number(None)
    ('10,000', '2.718', '3.14×10⁻¹²', '–')
    """
    if value is None or math.isnan(value):
        return "–"
    if value and not 1e-4 <= abs(value) < 1e9 and math.isfinite(value):
        mantissa, exponent = f"{value:.{min(digits, 3) - 1}e}".split("e")
        raised = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        text = f"{float(mantissa):g}×10{raised}"
    elif float(value).is_integer() or abs(value) >= 10**digits:
        text = f"{value:,.0f}"
    else:
        text = np.format_float_positional(value, digits, fractional=False, trim="-")
    return text.replace("-", "−")


def percent(fraction: float) -> str:
    """To three significant digits, as the figures give it."""
    return f"{number(100.0 * fraction, 3)}%"


def span(values: Iterable[float], shown: Callable[[float], str] = number) -> str:
    """From the least to the largest, or one number if they look alike.

    >>> span([0.5, 0.25, 0.3], percent), span([2, 2])
    ('25% to 50%', '2')
    """
    ordered = sorted(values)
    least, largest = shown(ordered[0]), shown(ordered[-1])
    return least if least == largest else f"{least} to {largest}"
