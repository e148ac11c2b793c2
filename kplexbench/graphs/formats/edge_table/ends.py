"""Which two columns of a table hold the ends of its edges. Files and frames are judged alike.

1. The names propose a pair. Without such names, the first two columns that may be ends do.
2. The data can object: another pair looks more like ends, or a proposed column cannot be one.
3. A clear objection moves the choice and a doubtful one refuses it. A real choice gets a note.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.graphs.formats.edge_table import names
from kplexbench.graphs.formats.edge_table.columns import (
    CONSTANT,
    EMPTY,
    ENOUGH_ROWS,
    INDEX,
    MEASURES,
    TIMES,
    UNIQUE,
    Column,
    Pair,
)
from kplexbench.wording import listed, printable

_BEYOND_CHANCE = 8  # rows
_MOST_KINDS = 20  # of edges
_SHARED_NUMBERS = 0.25  # an overlap that weights and counts seldom have with vertices

Advice = Callable[[Pair], str]


class Ends(NamedTuple):
    positions: tuple[int, int]
    note: str | None = None


class ColumnError(InputError):
    """The message names neither the file nor the line."""


def by_number(pair: Pair) -> str:
    return option("columns", "{},{}".format(*(position + 1 for position in pair.positions)))


def choose_ends(table: Sequence[Column], advise: Advice = by_number) -> Ends:
    """`advise` spells the option that chooses a pair. The table has two columns at least."""
    free = _free_columns(table)
    named = _named_pairs(table, Pair(*free[:2]))
    proposed = named[0] if named else Pair(*free[:2])
    choice = _Choice(proposed, free, advise)
    if not choice.spare:
        if named:
            return Ends(proposed.positions)
        before = table[: max(proposed.positions)]
        gap = any(column.name and column.flaw == EMPTY for column in before)
        note = describe(proposed) if gap else _doubt_vertex_table(proposed, advise)
        return Ends(proposed.positions, note)
    if named:
        chosen = choice.test_names()
        evident = len(named) == 1 and choice.names_are_evident()
    else:
        chosen = choice.test_order()
        evident = proposed.first.name is None and choice.order_is_evident()
    _refuse_flags(chosen, len(table))
    return Ends(chosen.positions, None if evident and chosen is proposed else describe(chosen))


def find_columns(table: Sequence[Column], wanted: tuple[str, str]) -> tuple[int, int]:
    """The positions of two columns that a user gives by name, or by number from 1."""
    one, other = (_find_column(table, name) for name in wanted)
    if one == other:
        raise ColumnError(f"{option('columns')} names the same column twice")
    return one, other


def find_weight(table: Sequence[Column], ends: tuple[int, int]) -> int:
    """The position of the column whose zeros may mean that there is no edge, or −1."""
    others = [column for column in table if column.position not in ends]
    weights = [column for column in others if names.is_weight(column.name or "")]
    if not weights and len(table) == 3 and table[2].name in (None, "2", "V3"):
        weights = [column for column in others if column.position == 2]
    return weights[0].position if weights else -1


def _find_column(table: Sequence[Column], wanted: str) -> int:
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(table):
        return int(wanted) - 1
    for spelling in (str, names.plain):
        for column in table:
            if column.name and spelling(column.name) == spelling(wanted):
                return column.position
    given = printable(listed([column.name for column in table if column.name], 12))[:300]
    known = f": {given}" if given else ", which are numbered from 1"
    raise ColumnError(f"no column {wanted[:80]!r}; there are {len(table)}{known}")


def describe(pair: Pair) -> str:
    first_edge = " – ".join(repr(column.opening[:40]) for column in pair.columns)
    return (
        f"the edges join {pair}, and the first is {first_edge}; "
        f"{option('columns')} chooses other columns"
    )


def _free_columns(table: Sequence[Column]) -> list[Column]:
    """Those that are not empty, and that no name such as `weight` or `index` rules out."""
    if len(table) == 2:
        return list(table)
    filled = [column for column in table[: names.MOST_COLUMNS] if column.flaw != EMPTY]
    free = [column for column in filled if column.name is None or not names.rules_out(column.name)]
    return free if len(free) > 1 else filled if len(filled) > 1 else list(table[:2])


def _named_pairs(table: Sequence[Column], leading: Pair) -> list[Pair]:
    """The likeliest first. Columns such as `age1` and `x1` count only if they lead the table."""
    given = [column.name or "" for column in table]
    found = names.named_pairs(given)
    pairs = [Pair(table[i], table[j]) for i, j in found if not names.are_serial(given, i)]
    pairs = [p for p in pairs if not _is_property(p) or set(p.columns) == set(leading.columns)]
    if len(pairs) > 1:
        pairs.sort(
            key=lambda p: (_is_measured(p), _is_property(p), _is_interval(p), 8 * p.loops > p.rows)
        )
    return pairs


def _is_property(pair: Pair) -> bool:
    return names.is_property(pair.first.name or "")


def _is_measured(pair: Pair) -> bool:
    flaws = {column.flaw for column in pair.columns}
    return flaws in ({EMPTY}, {TIMES}, {TIMES, EMPTY}, {TIMES, CONSTANT}) or MEASURES in flaws


def _is_interval(pair: Pair) -> bool:
    return names.may_be_interval(pair.first.name or "", pair.second.name or "") and pair.ordered


def _refuse_flags(pair: Pair, width: int) -> None:
    labels = {label.lower() for column in pair.columns for label in column.labels}
    flags = labels in ({"0", "1"}, {"true", "false"})
    if flags and width > ENOUGH_ROWS and pair.rows > ENOUGH_ROWS:
        raise ColumnError(
            f"{pair} hold only zeros and ones, as in a matrix. An adjacency matrix has a row for "
            f"each column, and no other data; for a table of edges, give {option('columns')}."
        )


def _is_star(pair: Pair) -> bool:
    hub = CONSTANT in (pair.first.flaw, pair.second.flaw)
    return hub and pair.of_one_kind and any(column.unique for column in pair.columns)


def _is_identifier(column: Column) -> bool:
    return column.unique and names.is_identifier(column.name or "")


class _Choice:
    """A proposed pair, and what the other columns have to say against it."""

    def __init__(self, proposed: Pair, free: list[Column], advise: Advice) -> None:
        self.proposed, self.advise = proposed, advise
        self.leading = Pair(*free[:2])
        self.spare = [column for column in free if column not in proposed.columns]
        usable = [column for column in free if column.viable or column.flaw == INDEX]
        pairs = (Pair(*two) for two in combinations(usable, 2) if set(two) != set(proposed.columns))
        self.rivals = sorted(pairs, key=lambda pair: -round(pair.overlap, 1))
        self.likely = [pair for pair in self.rivals if self._looks_like_ends(pair)]

    def test_names(self) -> Pair:
        """`start` and `end` may be years, `source` a database, and `grade1` no vertex."""
        proposed, leading = self.proposed, self.leading
        apart = [pair for pair in self.likely if not set(pair.columns) & set(proposed.columns)]
        follows = min(proposed.positions) > max(leading.positions)
        if apart and _is_measured(proposed):
            return apart[0]
        if _is_interval(proposed) and apart:
            raise self._two_readings(apart[0])
        times = all(column.flaw == TIMES for column in proposed.columns)
        if follows and (times or (_is_interval(proposed) and leading.textual)):
            raise self._two_readings(leading)
        if not proposed.shared:
            earlier = [c for c in self.spare if c.position < proposed.second.position]
            if earlier and proposed.first.position > proposed.second.position:
                other = Pair(earlier[-1], proposed.second)
                if other.of_one_kind and not _is_identifier(other.first):
                    raise self._two_readings(other)
            if textual := [pair for pair in self.likely if pair.textual]:
                raise self._two_readings(textual[0])
        weak = not names.is_plain_end(proposed.first.name or "") and not proposed.textual
        if follows and weak and apart and apart[0].positions == leading.positions:
            raise self._two_readings(leading)
        return proposed

    def names_are_evident(self) -> bool:
        proposed = self.proposed
        if all(column.flaw in (TIMES, MEASURES, CONSTANT) for column in self.spare):
            return proposed.first.position < proposed.second.position or bool(proposed.shared)
        leads = set(proposed.columns) == set(self.leading.columns)
        plain = names.is_plain_end(proposed.first.name or "") and not _is_interval(proposed)
        return bool(proposed.shared) and (leads or plain)

    def test_order(self) -> Pair:
        """The first columns may be a row number, a time or the kind of the edge."""
        proposed = self.proposed
        if _is_star(proposed) and proposed.first.numeric:
            return proposed
        for likely in self.likely[:1]:
            left_out = [column for column in proposed.columns if column not in likely.columns]
            if self._is_better(likely, left_out):
                if self._is_beyond_doubt(likely, left_out):
                    return likely
                raise self._two_readings(likely)
        self._refuse_if_no_end()
        return proposed

    def order_is_evident(self) -> bool:
        """For a table without names, where the first two columns are the ends by custom."""
        proposed = self.proposed
        if all(column.flaw in (TIMES, MEASURES, CONSTANT) for column in self.spare):
            return not _is_measured(proposed) and proposed.of_one_kind
        if len(self.spare) > 2:  # more than a weight and a time
            return False
        if proposed.first.flaw or not proposed.second.viable or 20 * proposed.loops > proposed.rows:
            return False
        return all(pair.overlap < proposed.overlap for pair in self.rivals) and bool(
            proposed.shared
        )

    def _looks_like_ends(self, pair: Pair) -> bool:
        """It shares labels, has few loops, and does not lump together the proposed pair's edges."""
        if not pair.shared or not (pair.textual or pair.overlap >= _SHARED_NUMBERS):
            return False
        if pair.loops > pair.rows // (8 if pair.textual else 50):
            return False
        # Row numbers overlap with whatever else counts from 0 or 1. In a path, both ends run.
        if (pair.first.flaw == INDEX) != (pair.second.flaw == INDEX):
            return False
        return pair.edges + pair.loops >= 0.9 * self.proposed.edges or pair.avoids_loops

    def _is_better(self, likely: Pair, left_out: list[Column]) -> bool:
        proposed, many = self.proposed, likely.rows >= _BEYOND_CHANCE
        if any(map(_is_identifier, left_out)):
            return 2 * likely.overlap >= proposed.overlap
        flawed = any(column.flaw for column in left_out)
        if 8 * proposed.loops >= proposed.rows and not likely.loops and (flawed or many):
            return True
        if likely.overlap <= (1 if flawed else 2) * proposed.overlap:
            return False
        if likely.textual or likely.avoids_loops or not proposed.of_one_kind:
            return True
        # Weights overlap with the vertices by chance.
        if flawed:
            return many or not proposed.shared
        return not proposed.shared and many and not likely.loops

    def _is_beyond_doubt(self, likely: Pair, left_out: list[Column]) -> bool:
        if any(2 * pair.overlap > likely.overlap for pair in self.likely[1:]):
            return False
        if any(len(pair.shared) > 2 * len(likely.shared) for pair in self.rivals):
            return False
        if any(map(_is_identifier, left_out)):
            return True
        if all(column.viable for column in left_out):
            return False
        return likely.textual or (not self.proposed.shared and likely.rows >= _BEYOND_CHANCE)

    def _two_readings(self, other: Pair) -> ColumnError:
        return ColumnError(
            f"which columns hold the ends? Give {self.advise(other)} for {other}, "
            f"or {self.advise(self.proposed)} for {self.proposed}."
        )

    def _refuse_if_no_end(self) -> None:
        """No other pair stands out, but one of the proposed columns is hardly an end."""
        proposed = self.proposed
        spare = next((c for c in self.spare if c.viable or c.flaw == INDEX), None)
        if spare is None:
            return
        for column, partner in (proposed.columns, proposed.columns[::-1]):
            if not _is_no_end(column, partner, spare):
                continue
            other = next((p for p in self.rivals if p.shared and 2 * p.loops < p.rows), None)
            if other is None or column in other.columns:
                instead = Pair(partner, spare)
                other = (
                    instead if instead.of_one_kind and 2 * instead.loops < instead.rows else other
                )
            keep = f"{self.advise(proposed)} for {proposed}"
            remedy = (
                f"Give {self.advise(other)} for {other}, or {keep}."
                if other
                else f"If this is a table of edges, choose two, as in {keep}."
            )
            reason = f"{column} {column.flaw or 'has few values'}"
            raise ColumnError(f"{reason}, so which columns hold the ends? {remedy}")


def _is_no_end(column: Column, partner: Column, spare: Column) -> bool:
    pair = Pair(column, partner)
    many = pair.rows >= _BEYOND_CHANCE
    if column.flaw == INDEX and pair.of_one_kind and (pair.shared or not _is_identifier(column)):
        if column.position == 0 and 8 * pair.loops >= pair.rows:
            return True
        # It would make the graph all but a forest, which is believable beside a weight.
        like_a_weight = 2 * len(spare.labels) < len(partner.labels) or not spare.numeric
        return many and partner.viable and spare.viable and not like_a_weight
    if pair.shared:
        return False
    if column.flaw is None:  # the kind of the edge, perhaps
        few = not column.numeric and len(column.labels) <= min(len(spare.labels) // 3, _MOST_KINDS)
        return few and Pair(partner, spare).of_one_kind
    if column.flaw == CONSTANT:
        return not _is_star(pair) and not column.numeric
    if column.flaw == TIMES and column.numeric:
        return partner.flaw != TIMES and Pair(partner, spare).of_one_kind and column.position == 0
    if column.flaw == UNIQUE:
        odd = _is_identifier(column) or (many and not pair.of_one_kind)
        return column.position == 0 and odd
    return True


def _doubt_vertex_table(pair: Pair, advise: Advice) -> str | None:
    """A table of vertices names each once, beside something that is no vertex."""
    first, second = pair.columns
    if pair.rows < ENOUGH_ROWS or not first.unique or pair.shared:
        return None
    named = names.is_vertex(first.name or "")
    if not named and not (first.flaw == INDEX and not second.numeric):
        return None
    doubt = f"this looks like a table of vertices, not of edges: {first} names each once"
    if named and second.unique:
        raise ColumnError(f"{doubt}. Give the edge table, or {advise(pair)} if this is it.")
    return f"{doubt}; {advise(pair)} confirms that each row is an edge"
