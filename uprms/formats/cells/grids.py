"""Tables as people save them: finding the header among titles, and the cells below it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from uprms.formats.messages import shown
from uprms.model import InputError

Cell = object  # text from a CSV file; from a workbook also None, a number, a truth value or a date
Vocabulary = Mapping[str, Sequence[str]]  # for each column, the headings that mean it, best first

HEADER_WITHIN = 100  # rows that are not empty
_NOTHING = {"", "-", "\u2013", "\u2014", "na", "n/a", "<na>", "nan", "none", "null"}


class Row(NamedTuple):
    place: str  # such as `line 3` or `sheet Jobs, row 3`
    cells: Sequence[Cell]

    def at(self, column: int | None) -> Cell:
        return None if column is None or column >= len(self.cells) else self.cells[column]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_nothing(cell: Cell) -> bool:
    """Blank, or one of the ways in which people and programs write that a number is absent."""
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _NOTHING)


def label(cell: Cell) -> str:
    """A cell as a name. A spreadsheet turns the name 7 into 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def heading(cell: Cell) -> str:
    """`Start Time (min)`, `start_time` and `startTime` all become `starttime`."""
    text = label(cell)[:200].casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=\w)\s*[(\[][^()\[\]]*[)\]]\s*$", "", text))


def find_columns(headings: Sequence[Cell], vocabulary: Vocabulary, place: str) -> dict[str, int]:
    """Where each column is, under the best of its headings."""
    words = [heading(cell) for cell in headings]
    columns = {}
    for column, synonyms in vocabulary.items():
        word = next((synonym for synonym in synonyms if synonym in words), None)
        if word is not None:
            if words.count(word) > 1:
                twice = shown(label(headings[words.index(word)]))
                raise InputError(f"two columns are headed {twice}; rename or remove one", place)
            columns[column] = words.index(word)
    return columns


def find_header(rows: Sequence[Row], vocabulary: Vocabulary, needed: Collection[str]) -> int | None:
    """The first row with a heading for every needed column."""
    for index, row in enumerate(rows[:HEADER_WITHIN]):
        words = {heading(cell) for cell in row.cells}
        if all(words.intersection(vocabulary[column]) for column in needed):
            return index
    return None


def describe_columns(
    headings: Sequence[Cell], columns: Mapping[str, int], vocabulary: Vocabulary, place: str
) -> Iterator[str]:
    """Notes on renamed and ignored columns. One that looks like a slip for an absent column is refused."""
    renamed = [
        f"{shown(label(headings[index]).strip())} as {column}"
        for column, index in columns.items()
        if heading(headings[index]) != heading(column)
    ]
    if renamed:
        yield f"Read {', '.join(renamed)}."
    ignored = [cell for index, cell in enumerate(headings) if index not in columns.values() and heading(cell)]
    absent = {heading(column): column for column in vocabulary if column not in columns}
    for cell in ignored:
        word = heading(cell)
        for meant in get_close_matches(
            word, [one for one in absent if abs(len(one) - len(word)) < 2], 1, 0.8
        ):
            cause = f"unknown name {shown(label(cell))}; did you mean {absent[meant]!r}?"
            raise InputError(cause, place)
    if ignored:
        more = f" and {len(ignored) - 10} more" if len(ignored) > 10 else ""
        yield f"Ignored {', '.join(shown(label(cell).strip()) for cell in ignored[:10])}{more}."
