"""This module finds the example files that come with crankcalc."""

from pathlib import Path


def _examples_folder() -> Path:
    """Return the folder of the examples: inside an installed package, or beside the source."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "engines"
    return installed if installed.is_dir() else package.parent / "engines"


def example_names() -> list[str]:
    """Return the names of the bundled examples, sorted. Each can stand for a file's path."""
    return sorted(path.stem for path in _examples_folder().glob("*.yaml"))


def example_path(name: str) -> Path | None:
    """Return the path of the example with this name, or None if there is no such example."""
    return _examples_folder() / f"{name}.yaml" if name in example_names() else None
