"""What a run found."""

from dataclasses import dataclass, field
from pathlib import Path

from .calibration.surface import Calibration
from .life.integrator import Life
from .meshes.joints import Joint


@dataclass(frozen=True)
class JointLife:
    swept: dict[str, float]
    """The keys that tell this joint from the others of its sweep."""
    life: Life


@dataclass
class Results:
    calibration: Calibration | None = None
    """None when the life came from the user's own table of Y."""
    joint: Joint | None = None
    """The most severe of the joints that were solved."""
    lives: list[JointLife] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    @property
    def shortest_first(self) -> list[JointLife]:
        return sorted(
            self.lives, key=lambda each: (each.life.cycles is None, each.life.cycles or 0)
        )

    @property
    def shortest(self) -> JointLife | None:
        return self.shortest_first[0] if self.lives else None
