"""The mathematics points to code that exists, and the code to headings that exist."""

import pkgutil
import re

import pytest

from cases import ROOT

PAGE = (ROOT / "docs/mathematics/paper-to-code.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", sorted(set(re.findall(r"`([^`/]+)`", PAGE))))
def test_every_name_on_the_page_exists(name):
    assert pkgutil.resolve_name(f"noisy_consensus.{name}") is not None


@pytest.mark.parametrize("result", ["Lemma 1", "Theorem 1", "Theorem 2", "Proposition 1", "Proposition 2"])
def test_every_numbered_result_of_the_paper_leads_to_code(result):
    assert re.search(rf"^\| {result}:.*`", PAGE, re.MULTILINE)


def test_every_section_that_a_docstring_cites_exists():
    citations = [
        (source.name, " ".join(heading.split()), page)
        for source in (ROOT / "scripts").rglob("*.py")
        for heading, page in re.findall(
            r'"([^"]+)"\s+in\s+(docs/\S+\.md)', source.read_text(encoding="utf-8")
        )
    ]
    assert len(citations) > 10
    assert [
        (source, heading, page)
        for source, heading, page in citations
        if f"# {heading}\n" not in (ROOT / page).read_text(encoding="utf-8")
    ] == []
