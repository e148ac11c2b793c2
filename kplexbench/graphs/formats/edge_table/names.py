"""What the names of a table's columns say about them."""

import re
from collections.abc import Sequence
from itertools import permutations

MOST_COLUMNS = 60  # that are compared in pairs

_SOURCE = "source|src|from|tail|start|origin|sender|subject"
_TARGET = "target|tgt|dst|dest|destination|to|head|end|receiver|recipient|object"
_SUFFIX = "(node|vertex|user)?(id|name|label)?"
_ROLES = [
    ("ego", "alter"),
    ("parent", "child"),
    ("bait", "prey"),
    ("citing", "cited"),
    ("follower", "(followee|followed)"),
    ("winner", "loser"),
    ("exporter", "importer"),
    ("author", "coauthor"),
]
_PLAIN_ENDS = [
    (re.compile(rf"({_SOURCE}){_SUFFIX}"), re.compile(rf"({_TARGET}){_SUFFIX}")),
    (re.compile(r"(node|vertex|id)[1a]"), re.compile(r"(node|vertex|id)[2b]")),
    (re.compile("u"), re.compile("v")),
    (re.compile("i"), re.compile("j")),
    *((re.compile(one + _SUFFIX), re.compile(other + _SUFFIX)) for one, other in _ROLES),
    (re.compile("row|index"), re.compile("col|column|variable")),  # of a matrix that was melted
]
_COUNTERPARTS = re.compile(rf"({_SOURCE}) ({_TARGET})|1 2|0 1|a b|x y|i j|left right|home away")
_WORD = re.compile(r"\d+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_WEIGHT = r"w|weights?|value|score|count|rating|strength|n|freq|frequency|amount"
_NO_END = re.compile(
    rf"|index|row|unnamed\d+|edgeid|key|time|timestamp|date|year|type|relation|predicate|{_WEIGHT}"
    r"|secs|seconds|duration|month|day"
)
_PROPERTY = re.compile(
    rf"{_WEIGHT}|time|timestamp|date|year|day|type|age|sex|gender|degree|lat|latitude|lon|lng"
    r"|longitude|organism|taxid|class|group"
)


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def is_plain_end(name: str) -> bool:
    """As `source` is, and `gene1` is not."""
    return any(source.fullmatch(plain(name)) for source, _ in _PLAIN_ENDS)


def rules_out(name: str) -> bool:
    return _NO_END.fullmatch(plain(name)) is not None


def is_weight(name: str) -> bool:
    return re.fullmatch(rf"{_WEIGHT}|edge|link|tie|connected", plain(name)) is not None


def is_identifier(name: str) -> bool:
    return re.fullmatch(r".*id|(edge|row|line)?(no|nr|num|number)|edge|x", plain(name)) is not None


def is_vertex(name: str) -> bool:
    return re.fullmatch(r"(node|vertex|su)?(id|name|label)?", plain(name) or "-") is not None


def may_be_interval(first: str, second: str) -> bool:
    return (plain(first), plain(second)) in (("start", "end"), ("from", "to"))


def is_property(name: str) -> bool:
    """As `age1` and `start_time` are, which come in pairs like the ends."""
    words = _words(name)
    coordinate = len(words) == 2 and words[0] in ("x", "y", "z")
    return coordinate or any(map(_PROPERTY.fullmatch, words))


def are_serial(names: Sequence[str], first: int) -> bool:
    """Whether a name is one of three or more such as `V1`, `V2` and `V3`, which only count."""
    stems = [re.sub(r"\d+$", "#", plain(name)) for name in names]
    return stems[first].endswith("#") and stems.count(stems[first]) > 2


def named_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The columns that are named as two ends are, with `source` and `target` and the like first."""
    keys, words = [plain(name) for name in names], [_words(name) for name in names[:MOST_COLUMNS]]
    pairs: list[tuple[int, int]] = []
    for source, target in _PLAIN_ENDS:
        sources = [i for i, key in enumerate(keys) if source.fullmatch(key)]
        targets = [i for i, key in enumerate(keys) if target.fullmatch(key)]
        pairs += zip(sources, targets, strict=False)
    for i, j in permutations(range(len(words)), 2):
        ending = len(keys[i]) > 3 and keys[i].endswith("a") and keys[i][:-1] + "b" == keys[j]
        if ending or _are_twins(words[i], words[j]):
            pairs.append((i, j))
    return list(dict.fromkeys(pairs))


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def _are_twins(one: list[str], other: list[str]) -> bool:
    """Alike but for one word, as in `gene A` and `gene B`, or `from_city` and `to_city`."""
    if len(one) != len(other) or len(one) < 2 or all(word.isdecimal() for word in one):
        return False
    changes = [f"{a} {b}" for a, b in zip(one, other, strict=True) if a != b]
    return len(changes) == 1 and _COUNTERPARTS.fullmatch(changes[0]) is not None
