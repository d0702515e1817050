"""The schemas' names and descriptions, in the words of a form."""

import re

_ACRONYMS = re.compile(r"\b(?:hep|sli|psf|sd|hfacs|bn|slim)(?=s?\b)")
_SENTENCE_END = re.compile(r"(?<=\.)\s+")
_NAME = re.compile(r"`([a-z][a-z_]*)`")
_NAMES = re.compile(r"`\{(\w+), (\w+)\}`")
_TRUTHS = {"True": "“Yes”", "False": "“No”"}


def in_words(name: str) -> str:
    """One of our own names, never a user's."""
    words = _ACRONYMS.sub(lambda found: found[0].upper(), name.replace("_", " "))
    return words[:1].upper() + words[1:]


def for_a_form(description: str) -> str:
    """Fields and values are called as their controls are, and advice on JSON is left out."""
    text = _NAMES.sub(lambda pair: " with ".join(map(in_words, pair.groups())), description)
    text = _NAME.sub(lambda name: f"“{in_words(name[1])}”", text)
    text = re.sub(r"\b(True|False)\b", lambda truth: _TRUTHS[truth[0]], text)
    kept = " ".join(each for each in _SENTENCE_END.split(text) if "{" not in each)
    return kept.replace("`", "").replace("_", " ")
