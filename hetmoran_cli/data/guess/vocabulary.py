"""What headers call their columns, as `column_name` spells it."""

import re
from collections.abc import Sequence

from hetmoran_cli.data.tables.table import column_name

WEIGHT_NAMES = ("weight", "value", "strength", "count", "w", "wt")  # likeliest first
_ENDS = [
    re.compile(rf"(?:node|vertex)?(?:({tail})|{head})(?:node|vertex)?(?:id|name|label)?")
    for tail, head in (
        ("source|src|from|origin|sender", "target|tgt|trg|dst|dest|destination|to|into|receiver|recipient"),
        ("von|endnodes1", "nach|endnodes2"),
        ("source|quelle|origen|origem|origine|fuente|fonte|sorgente", "cible|ziel|destino|destinazione|alvo"),
        ("tail", "head"),
        ("(?:node|vertex|id|v|n)1|nodea", "(?:node|vertex|id|v|n)2|nodeb"),
        ("u", "v"),
        ("i", "j"),
        ("actor|initiator|giver|donor", "recipient|receiver|target|partner"),
    )
]
# The first of these to name a column decides.
_WEIGHTS = [
    re.compile(names) for names in ("weights?", ".*weight.*", "|".join(WEIGHT_NAMES), "poids|gewicht|peso")
]
UNSURE_WEIGHT = re.compile(r"(?!(?:edge|link|tie|arc)?weights?$).*weight.*")  # it may be an animal's
# As typed, since `times` counts and `time_s` does not. Drawings show weights as labels.
UNSURE_OTHER = re.compile(r"(?i)label|times(?:[\W_].*)?|time.*(?:spent|together|total)")
NOT_NODES = re.compile(r"weights?|time|timestamp|date|year")
CLOCK = re.compile(r"t|time|timestamp|date|datetime")
TIME = re.compile(
    r"(?:start|end|unix|contact|event)?(?:time.*|date.*)|(?:t|ts|epoch)(?:s|sec|ms|min|h|start|end)?"
    r"|(?:minute|hour|day|week|month|year|step|tick|frame|period|round|wave|session)(?:id|no|number)?"
)
INDEX = re.compile(r"|index|unnamed0|edgeid")
NOT_WEIGHTS = re.compile(
    r"|t|time.*|date|year|day|period|(edge)?id|index|unnamed\d+|key|type|label|(is)?directed"
)
BOOKKEEPING = re.compile(r"(edge|su)?id|(networkx)?key")


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    names = [column_name(cell) for cell in header]
    for pattern in _ENDS:
        matches = [(column, match) for column, name in enumerate(names) if (match := pattern.fullmatch(name))]
        tails, heads = ([c for c, match in matches if bool(match[1]) == side] for side in (True, False))
        if tails and heads:
            return tails[0], heads[0]
    return None


def names_sources(title: str) -> bool | None:
    """True for `From`, False for `target patch`, and None for words that show no direction, as `i` does."""
    words = re.findall(r"[^\W\d_]{2,}", title.casefold())
    matches = (pattern.fullmatch(word) for word in words for pattern in _ENDS)
    return next((bool(match[1]) for match in matches if match), None)


def has_sources_on_top(corner: str) -> bool:
    """A matrix's corner names its rows, and after a slash its columns."""
    rows, *columns = re.split(r"[\\/|]", corner)
    return names_sources(rows) is False or bool(names_sources(" ".join(columns)))


def named_weights(names: Sequence[str]) -> list[int]:
    found = ([column for column, name in enumerate(names) if kind.fullmatch(name)] for kind in _WEIGHTS)
    return next(filter(None, found), [])


def named_time(names: Sequence[str]) -> int | None:
    return next((column for column, name in enumerate(names) if TIME.fullmatch(name)), None)
