"""The libraries' messages name the command's flags. Here they come to name keywords."""

import inspect
import re
import warnings

from ._errors import InputWarning
from ._keywords import Planning

_CHOICE = r"planar|geographic|lat-lon|lon-lat|comma|point|fill|sea|e\d|ddmm(?:ss)?|dd\.mmss|seconds"
_VALUE = (
    rf'(?P<bare>\d+\b|N\b|"[^"]*")|(?P<word>(?:{_CHOICE}|radians|EPSG:\w+)\b|COL=VALUE,\.{{3}})'
)
# The first branch passes over what a message quotes from the user's files.
_FLAG = re.compile(rf'"[^"]*"|(?<![^\s(])--(?P<flag>[a-z][a-z-]*)(?: (?:{_VALUE}))?')


def respell(message: str) -> str:
    """Turns `--no-data sea` into `no_data="sea"`."""
    return _FLAG.sub(_as_keyword, message)


def _as_keyword(match: re.Match[str]) -> str:
    keyword = (match["flag"] or "").replace("-", "_")
    if keyword not in Planning.__annotations__:
        return match[0]
    if match["word"]:
        return f'{keyword}="{match["word"]}"'
    return f"{keyword}={match['bare']}" if match["bare"] else f"`{keyword}`"


def warn(message: str) -> None:
    """Warns at the line that called batree."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(respell(message), InputWarning, stacklevel=level)
