"""What `reduce` or `sn-fit` found, ready for the terminal and for a folder."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .writing.folder import prepare_folder, publish

FINDINGS_VERSION = 1


@dataclass
class Findings:
    name: str
    """Of its files, and of their format."""
    title: str
    notes: list[str]
    values: dict[str, Any] = field(default_factory=dict)
    headline: dict[str, str] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    drawings: dict[str, Callable[[], bytes]] = field(default_factory=dict)
    """By caption."""

    @property
    def json(self) -> str:
        head = {"format": f"weldsif-{self.name.replace('_', '-')}", "version": FINDINGS_VERSION}
        return json.dumps(head | self.values, indent=1, allow_nan=False)

    def write(self, folder: Path, source: Path) -> list[str]:
        from .report.html import brief_html

        page = brief_html(self.title, self.headline, self.notes, self.drawings)
        files = self.tables | {f"{self.name}.json": self.json + "\n", f"{self.name}.html": page}
        prepare_folder(folder, files, [source])
        publish(folder, files, files)
        return list(files)
