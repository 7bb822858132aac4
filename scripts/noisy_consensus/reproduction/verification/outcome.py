"""The columns that every check's table has."""

PASSED, FAILED, NOT_APPLICABLE = "passed", "failed", "does not apply"


def outcome(case: str, passed: bool | None, detail: str) -> dict[str, str]:
    """One case of a check. ``passed`` is None where the check does not apply."""
    result = NOT_APPLICABLE if passed is None else PASSED if passed else FAILED
    return {"case": case, "result": result, "detail": detail}
