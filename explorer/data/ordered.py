"""The usual answer scales of surveys, whose words have an order."""

from collections.abc import Iterable
from typing import NamedTuple

from explorer.tables.cells import MISSING

# On a scale, these answers have no place in the order, and count as missing.
NO_ANSWER = MISSING | {
    *("don't know", "don’t know", "do not know", "not sure", "unsure", "no opinion", "no answer", "not applicable"),
    *("prefer not to say", "prefer not to answer", "refused", "-"),
}


class _Scale(NamedTuple):
    """Levels from least to most. A bar joins the words for one level, and a level in brackets is there only if used."""

    levels: str
    least_used: int = 2


def _two_sided(against: str, towards: str, strong: str) -> _Scale:
    def side(word: str) -> list[str]:
        strongly = "|".join(f"{adverb} {word}" for adverb in (strong, "extremely", "completely", "totally"))
        mildly = f"(somewhat {word}|moderately {word}|fairly {word}|tend to {word})"
        return [f"(slightly {word})", mildly, word, f"{strongly}|{word} strongly"]

    middle = f"neutral|undecided|neither|neither {towards} nor {against}|neither {towards} or {against}"
    return _Scale(", ".join([*reversed(side(against)), f"{middle}|neither {against} nor {towards}", *side(towards)]))


_SCALES = (
    _two_sided("disagree", "agree", "strongly"),
    _two_sided("dissatisfied", "satisfied", "very"),
    _two_sided("unlikely", "likely", "very"),
    _Scale(
        "never, (almost never|hardly ever|very rarely), rarely|seldom, (occasionally), sometimes|some of the time, "
        "(about half the time), (fairly often), often|frequently, (very often|very frequently), "
        "(usually|most of the time), (almost always), always|all the time|all of the time"
    ),
    _Scale(
        "never, (rarely), (yearly|annually|once a year), (a few times a year|several times a year), (quarterly), "
        "(less than once a month), monthly|once a month, (a few times a month|several times a month|fortnightly), "
        "weekly|once a week, (a few times a week|several times a week), daily|every day|once a day, "
        "(several times a day)",
        least_used=3,  # "monthly" and "yearly" alone are more often two kinds of contract
    ),
)


def _plain(cell: str) -> str:
    return " ".join(cell.replace("_", " ").replace("-", " ").casefold().split())


def scale_of(cells: Iterable[str]) -> list[tuple[str, ...]] | None:
    """If all the answers are words of one scale: its levels from least to most, each as spelled in `cells`.

    The scale's main levels are there even if nobody chose them, so that new rows have a place.

    >>> scale_of(["often", "Never", "N/A", "never"])
    [('Never', 'never'), ('Rarely',), ('Sometimes',), ('often',), ('Always',)]
    >>> scale_of(["often", "blue"])
    """
    answers = [cell for cell in dict.fromkeys(cells) if cell.strip().casefold() not in NO_ANSWER]
    words = [_plain(answer) for answer in answers]
    for scale in _SCALES:
        levels = scale.levels.split(", ")
        places = {word: place for place, level in enumerate(levels) for word in level.strip("()").split("|")}
        if not places.keys() >= set(words) or len({places[word] for word in words}) < scale.least_used:
            continue
        found = []
        for place, level in enumerate(levels):
            used = tuple(answer for answer, word in zip(answers, words, strict=True) if places[word] == place)
            if used or not level.startswith("("):
                found.append(used or (level.split("|")[0].capitalize(),))
        return found
    return None
