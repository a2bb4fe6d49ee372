"""Where the server keeps things, from the environment."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from platformdirs import user_data_path


@dataclass(frozen=True)
class Settings:
    data_dir: Path
    most_jobs: int = 2

    def folder(self, name: str) -> Path:
        """A folder of the data directory that only this account can read."""
        path = self.data_dir / name
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return path


@cache
def settings() -> Settings:
    data_dir = os.environ.get("SEACONTOUR_DATA_DIR") or user_data_path("seacontour", False)
    return Settings(data_dir=Path(data_dir).absolute())
