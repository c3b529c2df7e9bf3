"""CircuitPython's settings.toml, which is a small part of TOML."""

import contextlib
import re
from typing import NamedTuple

_LINE = re.compile(r'\s*([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^"#\s][^#]*?))\s*(?:#.*)?')
_ESCAPE = re.compile(r"\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))")
_CONTROLS = dict(zip("brntvf", "\b\r\n\t\v\f", strict=True))
_BASES = {r"0[xX][\da-fA-F]+": 16, r"0[0-7]*": 8, r"[1-9]\d*": 10}  # as C's strtol has them


class Setting(NamedTuple):
    """A value as it was written, without any quotes, and as what it means."""

    text: str
    value: str | float | bool


def parse_settings(source: str) -> dict[str, Setting]:
    """Return the first value of each key that comes before any table."""
    settings: dict[str, Setting] = {}
    for line in re.split(r"(?m)^\s*\[", source)[0].split("\n"):
        if match := _LINE.fullmatch(line):
            key, quoted, bare = match.groups()
            text = bare or _ESCAPE.sub(_unescape, quoted)
            settings.setdefault(key, Setting(text, _meaning(bare) if bare else text))
    return settings


def _unescape(match: re.Match[str]) -> str:
    code = match[1] or match[2]
    return chr(min(int(code, 16), 0x10FFFF)) if code else _CONTROLS.get(match[3], match[3])


def _meaning(text: str) -> str | float | bool:
    for digits, base in _BASES.items():
        if re.fullmatch("[+-]?" + digits, text):
            return int(text, base)
    with contextlib.suppress(ValueError):
        return float(text)
    return {"true": True, "false": False}.get(text, text)
