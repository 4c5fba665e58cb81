"""NetDraw's VNA, whose section `*Tie data` is an edge list with a header."""

import re

_OPENING = re.compile(r"(?i)\s*\*(?:node|tie) +(?:data|properties)\s*\n")
_TIES = re.compile(r"(?ims)^[ \t]*\*tie +data\s*?$(.*?)(?=^[ \t]*\*(?:node|tie) |\Z)")


def vna_ties(text: str) -> str | None:
    """That section on its own lines, if the text is VNA."""
    ties = _OPENING.match(text) and _TIES.search(text)
    return "\n" * text.count("\n", 0, ties.start()) + ties[1] if ties else None
