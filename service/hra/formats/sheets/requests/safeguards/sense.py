"""Whether words speak of failing or of working. They are one witness, and can be wrong."""

import re
from enum import Enum

from hra.formats.sheets.grids import key


class Sense(Enum):
    FAILURE = "failure"
    SUCCESS = "success"
    UNSAID = "unsaid"


PER_DEMAND = re.compile(r"%|demand")
"""Such a "rate" is a chance."""

_CHANCE_OF_FAILURE = re.compile(
    r"fail|\b(pfd|hep|errors?|q)\b|\b(un|in|non-?|not )(avail|reliab|effect|succe|recover|detect)|"
    r"ausfall|versag|fehler|d[ée]faillance|[ée]chec|\bfall[oa]\b|falha|失效|失败"
)
_CHANCE_OF_SUCCESS = re.compile(
    r"\b(effectiv|efficac|efficien|reliab|availab|succe|work(s|ing)\b|holds\b)|"
    r"\b(of (detection|recovery)$|(detection|recovery) (prob|chance))|"
    r"wirksam|zuverl|erfolg|fiabili|eficac|[ée]xito|可靠|成功|有效"
)
_AGAINST = re.compile(
    r"\b(prevent|avoid|detect|recover|catch|stop|no\b|not\b|without|1 ?[-\u2212])"
)
_CHANCE = re.compile(
    r"\b(prob|chance|likelihood|(p|pr|pfd|hep|q)\b)|wahrscheinlich|概率|"
    r"\b(un|in)?(effectiveness|efficacy|reliability|availability)|^(failure|success)( rate)?\b"
)
_PLAIN = re.compile(
    r"prob\w*|chances?|likelihoods?|pr|pfd(avg)?|heps?|\w*wahrscheinlichkeit|\w*概率|"
    r"of|the|on|per|to|de|di|du|der|demands?|value|mean|avg|average|point|est(imated?)?|"
    r"nominal|basic|actual|current|new|after|"
    r"conditional|human|branch|fork|node|event|barriers?|controls?|safeguards?|"
    r"prevent\w*|recover\w*|mitigat\w*|detect\w*|non|not|st|nd|rd|th|[a-z#]|\d+"
)
_FAILS = re.compile(
    r"\b(fails?|failed|failing|failure (to|of)|miss(es|ed)|late|lost|loss|unable|wrong|skip\w*|"
    r"omit\w*|ignor\w+|overlook\w*|forg[eo]t\w*|unavailable|inoperative|ineffective|broken|"
    r"versag\w*|[ée]choue|falla|falha)\b|(failure|ausfall)$|失效|失败"
)
_DENIES = re.compile(r"\b(no|not|cannot|never|without|nobody|nicht|keine?|pas)\b|n't\b")
_HARM = re.compile(
    r"\b(failure|error|fault|slip|mistake|damage|harm|injur\w+|collision|strike|accident)s?\b"
)
_WORKS = re.compile(
    r"\b((stop|work|detect|warn|recover|succeed|respond|react|correct|prevent|avoid|spot|hold|"
    r"see|hear|alert|sound|open|trip|call|signal|check)(s|ed)|stopped|spotted|"
    r"(notic|interven|operat|isolat|activat|realis|realiz|challeng)(es|ed)|catches|caught|"
    r"success(ful)?|available|effective|ok|in time|intact)\b"
)


def of_heading(text: str) -> Sense:
    """What the numbers under it are the chance of."""
    if _CHANCE_OF_FAILURE.search(name := key(text)):
        return Sense.FAILURE
    return Sense.SUCCESS if _CHANCE_OF_SUCCESS.search(name) else Sense.UNSAID


def heads_a_chance(text: str) -> bool:
    return bool(_CHANCE.search(key(text)))


def surplus(text: str) -> list[str]:
    """The words that may make it something else than a plain chance, as "upper" or "rate" do."""
    name = key(text)
    is_a_share = of_heading(name) is Sense.SUCCESS or PER_DEMAND.search(name)
    return [
        word
        for word in re.findall(r"[^\W\d]+", re.sub(r"freq\w*\.? ?(/|or) ?(?=prob)", "", name))
        if not (_PLAIN.fullmatch(word) or (word == "rate" and is_a_share))
        and (of_heading(word) is Sense.UNSAID or word.endswith("rate"))
    ]


def is_mixed(text: str) -> bool:
    """As "Error detection success" and "Reliability (failure rate)" are."""
    name = key(text)
    failure = _CHANCE_OF_FAILURE.search(name)
    if failure is None:
        return False
    # "Preventing failure" is a success, but "failure to prevent" is none.
    is_undone = _AGAINST.search(name[: failure.start()])
    return bool(is_undone or _CHANCE_OF_SUCCESS.search(_CHANCE_OF_FAILURE.sub("x", name)))


def of_name(text: str) -> Sense:
    """ "Driver fails to stop" is a failure, "Error detected" a success, and "No error" neither."""
    name = key(text).rstrip("? ")
    fails, denies, works = _FAILS.search(name), _DENIES.search(name), _WORKS.search(name)
    if denies:
        is_twice = fails or (_HARM.search(name) and not works)
        return Sense.UNSAID if is_twice else Sense.FAILURE
    if fails:
        return Sense.FAILURE
    if works:
        return Sense.SUCCESS
    return Sense.FAILURE if _HARM.search(name) else Sense.UNSAID
