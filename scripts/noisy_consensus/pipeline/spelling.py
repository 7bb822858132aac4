"""Numbers as people write them in a config file."""

import math
import re
from typing import Any


def number(value: Any, whole: bool) -> float | None:
    """The finite number that a value spells, with a decimal point or comma. None if that is in doubt."""
    text = str(value).strip() if isinstance(value, str | int | float) else ""
    if whole and re.fullmatch(r"\+?[0-9]{1,100}", text):
        return int(text)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) or (whole and re.fullmatch(r"\d+\.\d{3}", text)):
        return None  # 1,000 may be one or a thousand
    try:
        found = float(text.replace(",", "."))
    except ValueError:
        return None
    if not math.isfinite(found):
        return None
    return int(found) if whole and found.is_integer() else found
