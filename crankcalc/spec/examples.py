"""The bundled example files."""

from pathlib import Path


def _folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "engines"
    return installed if installed.is_dir() else package.parent / "engines"


def example_names() -> list[str]:
    return sorted(path.stem for path in _folder().glob("*.yaml"))


def example_path(name: str) -> Path | None:
    return _folder() / f"{name}.yaml" if name in example_names() else None
