"""The libraries of the extra `study`."""

from importlib.util import find_spec

from skyband.errors import SkybandError

_PACKAGES = ("distributed", "jinja2", "matplotlib", "pandas", "pyarrow", "scipy")


def require_extra() -> None:
    """Say what to install before any work is done, not when its results are to be written."""
    if missing := [name for name in _PACKAGES if find_spec(name) is None]:
        raise SkybandError(
            f"studies need {', '.join(missing)}; install them with: pip install 'skyband[study]'"
        )
