"""The build hook that puts the workflow into a wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # that runs the checkout's own
            return
        root = Path(self.root)
        files = [root / "Snakefile", root / "config.yaml", *root.glob("scripts/*.py")]
        files += [file for file in root.glob("scripts/*/*.py") if file.parent.name != "noisy_consensus"]
        files += [file for file in root.glob("workflow/*/*") if file.is_file() and file.suffix != ".pyc"]
        places = {file: file.relative_to(root) for file in files}
        places |= {
            file: file.relative_to(root / "workflow") for file in root.glob("workflow/profiles/*/*.yaml")
        }
        for file, place in places.items():
            build_data["force_include"][str(file)] = f"noisy_consensus/_workflow/{place.as_posix()}"
