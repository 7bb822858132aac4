"""The article from made-up results, and the first page of Snakemake's report from whatever exists."""

import base64
import html
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import jinja2
import pytest
from docutils.core import publish_parts
from docutils.writers.html4css1 import Writer

from cases import ROOT
from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.article import page
from noisy_consensus.reproduction.claims import ledger
from report import write_article

HOSTILE = "a</script><b>bold"
SECOND_READING = "sparse_lower_bound_better_than_on_dense"
STAR = [
    {"nodes": 3, "exact": 1.25, "lower_error": 0.2, "upper_error": 0.1},
    {"nodes": 7, "exact": 4.5678, "lower_error": 0.0123, "upper_error": 0.000456},
]
NETWORK = [{"nodes": 5, "edges": 4, "activation": None, "exact": None, "estimate": 2.5, "lower": 2.25}]


@pytest.fixture
def write(tmp_path):
    """Write the article of a run with one figure and one network, the real claims, and the verdicts given."""

    def exhibit(figure, rows, **more):
        (tmp_path / figure).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / "figures/fig2_star.png", tmp_path / figure)
        data = f"results/{Path(figure).stem}.parquet"
        tables.write([tmp_path / data, (tmp_path / data).with_suffix(".csv")], rows)
        return {"figure": figure, "rule": "some_rule", "data": [data]} | more

    def run(otherwise="confirmed", failed=(), changed=(), withheld_by="", **verdicts):
        results = tmp_path / "results"
        results.mkdir()
        names = dict.fromkeys([*(claim.id for claim in ledger.CLAIMS), SECOND_READING])
        claims = [
            {
                "id": name,
                "claim": f"Claim {name}.",
                "where": "Section I",
                "verdict": verdicts.get(name, otherwise),
                "evidence": f"Evidence <for> {name}. Rule: some rule.",
                "other_reading": SECOND_READING if name.endswith("_lower_bound_closer") else "",
                "withheld_by": withheld_by,
            }
            for name in names
        ]
        tables.write([results / "claims.parquet", results / "claims.csv"], claims)
        checks = [
            {
                "check": name,
                "case": "c",
                "result": "failed" if name in failed else "passed",
                "detail": HOSTILE,
            }
            for name in ("published", "enumeration", "simulation")
        ]
        tables.write(results / "checks.csv", checks)
        star = {"caption": "size_sweep", "wildcards": {"number": "2", "family": "star"}}
        own = {"caption": "network", "wildcards": {"network": "own"}, "title": HOSTILE}
        used = {"activation": 0.35, "gain": 0.5, "noise_variance": 2.0, "activation_sweep": [0.2, 0.4]}
        write_article.main(
            results / "claims.parquet",
            results / "checks.csv",
            list(ROOT.glob("workflow/report/*.rst")),
            results / "article.html",
            sections={
                "paper": [exhibit("figures/fig2_star.png", STAR, **star)],
                "checks": [],
                "extensions": [],
                "networks": [exhibit("figures/own.png", NETWORK, **own)],
            },
            defaults=used | dict.fromkeys(changed, "another value"),
            made_with=used,
        )
        return (results / "article.html").read_text(encoding="utf-8")

    return run


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup.partition("<body>")[2] or markup)).split())


def section(markup, name):
    return words(markup.partition(f'<h2 id="{name}">')[2].partition("<h2")[0])


def test_a_figure_has_its_caption_rule_table_numbers_and_claims(write, tmp_path):
    markup = write()
    text = section(markup, "figures")
    assert "p = 0.35, k = 0.5 and σ² = 2." in text
    assert "Figure 2 of the paper (Section IV). Stars: (a)" in text
    assert "Rule some_rule" in text
    assert "to 4.568 at N = 7. There the lower bound is off by 1.23% and the upper bound by 0.0456%." in text
    assert ("Claim star_limit." in text, "Claim theorem_1." in text) == (True, False)
    assert "Claim theorem_1." in section(markup, "theory")
    (table,) = re.findall(r'download="fig2_star.csv" href="data:text/csv;base64,([^"]*)"', markup)
    assert base64.b64decode(table) == (tmp_path / "results/fig2_star.csv").read_bytes()


def test_every_figures_list_of_claims_has_real_claims_and_no_claim_is_in_two():
    ids = [claim.id for claim in ledger.CLAIMS] + [SECOND_READING]
    lists = [{name for name in ids if name.startswith(starts)} for starts in page.CLAIMS_OF.values()]
    assert all(lists)
    assert sum(map(len, lists)) == len(set().union(*lists))


def test_a_refutation_comes_with_the_other_reading_wherever_it_is_stated(write):
    markup = write(star_lower_bound_closer="refuted", **{SECOND_READING: "partly"})
    assert "Both theorems and both propositions hold" in section(markup, "result")
    assert "on stars refuted" in section(markup, "result")
    assert "Better than it does on dense graphs: partly" in section(markup, "result")
    assert "other reading: partly" in section(markup, "figures")
    assert re.search(
        f"refuted Claim star_lower.*other reading: partly Claim {SECOND_READING}",
        section(markup, "differences"),
    )


def test_a_run_that_judges_nothing_claims_nothing(write):
    markup = write("not judged", changed=["gain", "activation_sweep"])
    assert not re.search(
        "refuted|confirmed|propositions hold|paper concludes|We differ|failed", words(markup)
    )
    assert "too small, or too special" in section(markup, "result")
    assert 'make report CONFIG="gain=0.5 activation_sweep=[0.2,0.4]"' in section(markup, "rerun")


@pytest.mark.parametrize(
    ("check", "says"), [("enumeration", "a fault in this"), ("published", "stored tables")]
)
def test_a_failed_check_is_the_first_thing_said(write, check, says):
    markup = write("not judged", failed=[check], withheld_by=check)
    opening = words(markup.partition("<nav>")[0])
    assert "1 check of our own work failed" in opening
    assert says in opening
    assert "withholds" in section(markup, "result")
    assert "too small" not in section(markup, "result")


def test_our_stored_tables_are_no_independent_check(write):
    markup = write()
    assert "independent checks of our own numbers, 2 passed." in section(markup, "result")
    assert re.search("published: 1 passed .*our own stored tables", section(markup, "checks"))


def test_text_stays_text_and_the_page_loads_nothing(write):
    markup = write(failed=["simulation"])
    assert not re.search("<b>bold|script>|<script|<for>", markup)
    assert HOSTILE in section(markup, "networks")
    assert re.findall(r'(?:src|href)="(?!data:|#)([^"]*)', markup) == ["https://arxiv.org/abs/2006.05753"]


def test_a_network_shows_the_columns_that_it_has(write):
    assert section(write(), "networks").endswith("5 nodes and 4 edges JLBJ, estimated 2.252.5")


@pytest.mark.parametrize("prefix", ["", "a module/"])
@pytest.mark.parametrize("provenance", [False, True])
@pytest.mark.parametrize(
    "built",
    [
        [],
        ["figures/fig1_activation.png"],
        ["figures/fig2_star.png", "results/checks.csv"],
        ["results/networks/checks.csv"],
    ],
)
def test_the_reports_first_page_shows_whatever_has_been_built(
    tmp_path, monkeypatch, built, provenance, prefix
):
    monkeypatch.chdir(tmp_path)
    (results := Path(prefix, "results")).mkdir(parents=True)
    if judged := "results/checks.csv" in built:
        (results / "verdicts.html").write_text("<p>The ledger</p>")
    if provenance:
        (results / "provenance.json").write_text(f'{{"name": "{HOSTILE}"}}')
    source = (ROOT / "workflow/report/workflow.rst").read_text(encoding="utf-8")
    files = [SimpleNamespace(path=Path(prefix, name)) for name in built]
    text = jinja2.Template(source, trim_blocks=True, lstrip_blocks=True).render(files=files)
    markup = publish_parts(text, writer=Writer(), settings_overrides={"halt_level": 2})["html_body"]
    assert ("The ledger" in markup, "no verdicts" in markup, "<img" in markup) == (judged, not judged, judged)
    assert (HOSTILE in words(markup.partition("<details>")[2])) == bool(provenance and built)
    assert "</script>" not in markup
