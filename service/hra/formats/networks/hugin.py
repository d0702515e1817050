"""Hugin's NET language."""

import re
from itertools import pairwise

from hra.core.wording import quote, quote_all
from hra.formats.document import Document, numbers
from hra.formats.networks import drafts
from hra.formats.networks.drafts import Draft
from hra.formats.networks.scanner import Scanner, without_comments
from hra.formats.reading import Reading

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_TOKEN = re.compile(rf'\s*+({_STRING}|[^\s{{}}()=;|"]+|.?)')
_VALUE = re.compile(rf'(?:[^;"{{}}]++|{_STRING})*+')
_COMMENT = re.compile(rf'{_STRING}|"[^\n]*|(%[^\n]*)')
_INNERMOST = re.compile(r"\(([^()]*+)\)")
_ESCAPES = {"n": "\n", "t": "\t"}
_NODE_WORDS = ("discrete", "continuous", "temporal", "node", "decision", "utility", "function")

Attributes = dict[str, str]


def read(document: Document) -> Reading:
    scanner = Scanner(document, without_comments(document.text, _COMMENT), _TOKEN)
    nodes: list[Draft] = []
    potentials: list[tuple[int, str, Attributes]] = []
    in_class = _open_class(scanner)
    while (word := scanner.next()) != ("}" if in_class else ""):
        if word == "net":
            _attributes(scanner)
        elif word == "potential":
            scanner.expect("(")
            potentials.append((scanner.start, scanner.until(")"), _attributes(scanner)))
        elif word in _NODE_WORDS:
            nodes += _node(scanner, word)
        elif word == "instance":
            document.unsupported(
                document.line_at(scanner.start), f"The instance {quote(scanner.next())}"
            )
            scanner.until("{")
            scanner.until("}")
        elif in_class and scanner.peek() == "=":
            _value(scanner)
        else:
            raise scanner.unexpected(word, '"node" or "potential"')
    if scanner.next():
        document.unsupported(document.line_at(scanner.start), "More than one class in a file")
    document.raise_errors()

    known = drafts.by_id(nodes, document, document.line_at)
    for potential in potentials:
        _take_potential(*potential, known, document)
    return drafts.reading(nodes, document, document.line_at)


def _open_class(scanner: Scanner) -> bool:
    if scanner.peek() != "class":
        return False
    scanner.until("{")
    return True


def _node(scanner: Scanner, first: str) -> list[Draft]:
    place, words = scanner.start, [first]
    while words[-1] in ("discrete", "continuous", "temporal") and scanner.peek() in _NODE_WORDS:
        words.append(scanner.next())
    name = scanner.next()
    if words not in (["node"], ["discrete", "node"]):
        kind = " ".join(word for word in words if word != "node")
        scanner.document.unsupported(
            scanner.document.line_at(place), f"The {kind} node {quote(name)}"
        )
        while scanner.peek() not in ("{", ""):
            scanner.next()
        _attributes(scanner)
        return []
    attributes = _attributes(scanner)
    node = Draft(name, place, _states(attributes))
    if label := "".join(_strings(attributes.get("label", ""))):
        node.fields["name"] = label
    return [node]


def _states(attributes: Attributes) -> list[str]:
    """Hugin lets a typed node leave its states' labels empty."""
    states = _strings(attributes.get("states", ""))
    if any(states):
        return states
    values = _flat(attributes.get("state_values", "")).split()
    match attributes.get("subtype", "").strip():
        case "boolean":
            return ["false", "true"]
        case "number":
            return values
        case "interval":
            return [f"{low} - {high}" for low, high in pairwise(values)]
    return [str(position) for position in range(len(states))]


def _take_potential(
    place: int, heading: str, attributes: Attributes, known: dict[str, Draft], document: Document
) -> None:
    left, _, right = heading.partition("|")
    if len(children := left.split()) != 1:
        document.unsupported(
            document.line_at(place), f"The joint potential of ({quote_all(children)})"
        )
    elif node := drafts.claim_table(children[0], place, known, document, document.line_at):
        node.parents = right.split()
        if _flat(attributes.get("model_data", "")).strip():
            document.unsupported(document.line_at(place), f"The expression for {quote(node.id)}")
        if len({len(row.split()) for row in _INNERMOST.findall(attributes.get("data", ""))}) > 1:
            message = f"Node {quote(node.id)} has rows of different lengths."
            document.error(document.line_at(place), "wrong_shape", message)
        try:
            node.set_table(numbers(_flat(attributes.get("data", ""))))
        except ValueError as fault:
            raise document.unreadable(
                document.line_at(place), f"Node {quote(node.id)}: {fault}"
            ) from None


def _attributes(scanner: Scanner) -> Attributes:
    scanner.expect("{")
    attributes: Attributes = {}
    while (name := scanner.next()) != "}":
        if name in attributes and name in ("states", "data"):
            raise scanner.fail(f"{quote(name)} is given twice.")
        attributes[name] = _value(scanner)
    return attributes


def _value(scanner: Scanner) -> str:
    scanner.expect("=")
    found = _VALUE.match(scanner.text, scanner.position)
    assert found
    scanner.position = found.end()
    scanner.expect(";")
    return found[0]


def _strings(value: str) -> list[str]:
    return [
        re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), string[1:-1])
        for string in re.findall(_STRING, value)
    ]


def _flat(value: str) -> str:
    return value.replace("(", " ").replace(")", " ")
