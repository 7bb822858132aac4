"""Write the reproduction up as one page, with its figures and tables inside it."""

import csv
from pathlib import Path
from typing import Any

from noisy_consensus.pipeline import tables
from noisy_consensus.pipeline.stamps import MadeWith
from noisy_consensus.reproduction.article import exhibits, page
from noisy_consensus.reproduction.verification import summary
from noisy_consensus.support import files


def main(
    claims: Path,
    checks: Path,
    captions: list[Path],
    output: Path,
    sections: dict[str, list[dict[str, Any]]],
    defaults: dict[str, Any],
    made_with: MadeWith,
) -> None:
    used = {key: made_with[key] for key in defaults if key in made_with}
    folder, by_name = output.parents[1], {path.stem: path for path in captions}
    with checks.open(encoding="utf-8", newline="") as file:
        outcomes = list(csv.DictReader(file))
    text = page.render(
        exhibits={
            name: [exhibits.load(folder, by_name, **e) for e in some] for name, some in sections.items()
        },
        claims=tables.read(claims),
        checks=outcomes,
        kinds=summary.CHECKS,
        downloads={
            "claims": exhibits.csv_file(claims.with_suffix(".csv")),
            "checks": exhibits.csv_file(checks),
        },
        settings=used,
        changed=[key for key in used if used[key] != defaults[key]],
    )
    files.write_text(output, text)
