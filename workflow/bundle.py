"""The build hook that puts the workflow into a wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUNDLED = ("Snakefile", "config.yaml", "profiles/**/*", "scripts/**/*.py", "workflow/*/**/*")


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # that runs the checkout's own
            return
        root = Path(self.root)
        for pattern in BUNDLED:
            for file in root.glob(pattern):
                place = file.relative_to(root)
                if file.is_file() and not {"noisy_consensus", "__pycache__"} & set(place.parts):
                    build_data["force_include"][str(file)] = f"noisy_consensus/_workflow/{place.as_posix()}"
