"""Make the fresh tables our stored ones, and record the settings that gave them."""

import json
from pathlib import Path
from typing import Any

from noisy_consensus.support import files


def main(fresh: list[Path], folder: str, used: dict[str, Any]) -> None:
    for table in fresh:
        files.write_text(Path(folder, table.name), table.read_text(encoding="utf-8"))
    lines = "".join(f"{key}: {json.dumps(value)}\n" for key, value in used.items())
    files.write_text(
        Path(folder, "settings.yaml"), f"# The settings that gave the tables in this folder.\n{lines}"
    )
