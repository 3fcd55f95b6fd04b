"""The player's JavaScript and CSS as single strings, which is what Streamlit and a self-contained report need."""

import re
from functools import cache
from pathlib import Path

_STATIC = Path(__file__).parent / "static"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


@cache
def script(entry: str = "player.js") -> str:
    """The entry module with those it imports pasted in before it. Their top-level names must all differ."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in sources:
            source = (_STATIC / name).read_text(encoding="utf-8")
            for needed in _IMPORT.findall(source):
                include(needed)
            sources[name] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    include(entry)
    return "\n".join(sources.values())


@cache
def style(*names: str) -> str:
    """Those style sheets; by default the player's own."""
    return "".join((_STATIC / name).read_text(encoding="utf-8") for name in names or ("player.css", "tree.css"))
