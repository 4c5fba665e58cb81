"""Tables as Python and MATLAB print them, turned into ordinary cells."""

import re

from hetmoran_cli.data.tables.table import lowered

_ATTRIBUTES = re.compile(r"([ \t,;])\{('.*|)\}[ \t]*$", re.MULTILINE)
_FIRST_ROW_HAS_ATTRIBUTES = re.compile(r"(?:#.*\n)*+.*[ \t,;]\{(?:'.*)?\}$", re.MULTILINE)
_VALUE = r": (?:np\.\w+\()?'?([^,')}\s]*)"
_ATTRIBUTE = re.compile(rf"'([^']*)'{_VALUE}")
_TUPLE = r"\((?=[^\n)]*,|np\.)(?:[^()\n]|\([^()\n]*\))*+\)"
_TUPLE_NODE = re.compile(rf"(?<![^\s,;|]){_TUPLE}(?![^\s,;|])")
_TUPLE_EDGE = re.compile(r"^[ \t]*\(([^()\n]*,[^()\n]*)\),?[ \t]*$", re.MULTILINE)
_NODE = rf"""(?:'[^'\n]*'|"[^"\n]*"|[-\w.]+|[\w.]*{_TUPLE}|np\.\w+\([^()\n]*\))"""
_WHOLE = re.compile(
    rf"(?:\s*+#.*)*+\s*+(?:\w+ *= *)?(?:\w+\((?:<[^>\n]*>,\s*)?)?"
    rf"(?:\{{\s*{_NODE}\s*:|[\[{{]\s*\()"
)
_IN_BRACKETS = re.compile(r"((?:\s*+[%#].*)*+\s*+)(?:\w+ *= *)?\[([-+\w\s.,;]*+)\];?\s*")
_LINE_END = re.compile(r";[ \t]*$", re.MULTILINE)


def without_row_marks(text: str) -> str:
    """The rows of `A = [0 1; 1 0];` or of lines such as `0 1;`. A semicolon between cells stays."""
    if bracketed := _IN_BRACKETS.fullmatch(text):
        return bracketed[1] + _LINE_END.sub("", bracketed[2]).replace(";", "\n")
    opening = text[:5000].splitlines()
    lines = [line.strip() for line in opening if line.strip() and not line.lstrip().startswith(("#", "%"))]
    ended = sum(line.endswith(";") for line in lines)
    if 2 * ended >= len(lines) and not any(";" in line[:-1] for line in lines):
        return _LINE_END.sub("", text)
    return text


def is_printed_whole(text: str) -> bool:
    """Whether it is one dict or list, such as `{0: [1, 2], …}` or `[(0, 1), …]`, and has no rows."""
    return bool(_WHOLE.match(text[:5000]))


def first_attributes(text: str, weight: str) -> list[dict[str, str]]:
    """Those of the first edges, if the rows are like `u v {'weight': 2}`."""
    if not text[-1000:].rstrip().endswith("}"):
        return []
    later = [{weight.lower(): ""}] if re.search(f"'(?i:{re.escape(weight)})': ", text) else []
    return [attributes_in(found[2]) for found in _ATTRIBUTES.finditer(text[:5000])] + later


def attributes_in(printed: str) -> dict[str, str]:
    return lowered(dict(_ATTRIBUTE.findall(printed)))


def starts_with_attributes(text: str) -> bool:
    """If so, it is an edge list with no header."""
    return bool(_FIRST_ROW_HAS_ATTRIBUTES.match(text))


def without_tuples(text: str) -> str:
    opening = text[:5000]
    if '"' in opening or "(" not in opening:
        return text
    if _TUPLE_EDGE.search(opening):
        return _TUPLE_EDGE.sub(lambda edge: edge[1].replace("'", '"'), text)
    return _TUPLE_NODE.sub(r'"\g<0>"', text) if re.search(rf"(?m)^{_TUPLE}[ \t,;|]", opening) else text


def without_attributes(text: str, key: str | None) -> tuple[str, int]:
    """`u v 2` for `u v {key: 2}`, and the number of edges that lack the key and are given 1."""
    if key is None:
        return _ATTRIBUTES.sub("", text.replace(" {}\n", "\n")), 0
    # If an edge has both, `weight` comes before `Weight`.
    pattern, missing = re.compile(rf"(?:.*'{re.escape(key)}'|.*'(?i:{re.escape(key)})'){_VALUE}"), 0

    def weight_cell(attributes: re.Match[str]) -> str:
        nonlocal missing
        weight = pattern.match(attributes[2])
        missing += weight is None
        return attributes[1] + (weight[1] if weight else "1")

    return _ATTRIBUTES.sub(weight_cell, text), missing
