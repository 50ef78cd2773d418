"""Finds installed fonts for the characters in users' names."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from uprms.report.text import printable

_BASE = "DejaVu Sans"  # matplotlib brings it along
_PREFERRED = ("Noto Sans CJK", "Source Han Sans", "PingFang", "Hiragino Sans", "Microsoft YaHei", "Noto Sans")


class Fonts:
    """The families that cover some texts, in the order in which matplotlib is to try them."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.families = [_BASE]
        characters = {character for text in texts for character in printable(text) if not character.isascii()}
        self._missing = characters - _covered(font_manager.findfont(_BASE), characters)
        for entry in _candidates():
            if not self._missing:
                break
            if entry.name not in self.families and (covered := _covered(entry.fname, self._missing)):
                self.families.append(entry.name)
                self._missing -= covered

    def legible(self, text: str) -> str:
        """Characters that no font has are spelt as escapes, since empty boxes would all look alike."""
        return "".join(
            character.encode("unicode_escape").decode() if character in self._missing else character
            for character in printable(text)
        )


@contextmanager
def quietly() -> Iterator[None]:
    """A fallback font may lack a weight, and an SVG leaves its glyphs to the viewer. No need to warn."""
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            yield
    finally:
        logger.setLevel(level)


def _candidates() -> list[font_manager.FontEntry]:
    def rank(entry: font_manager.FontEntry) -> tuple[int, bool, str]:
        preference = (n for n, start in enumerate(_PREFERRED) if entry.name.startswith(start))
        return next(preference, len(_PREFERRED)), entry.weight != 400, entry.name

    upright = [e for e in font_manager.fontManager.ttflist if e.style == "normal"]
    # The last resort has a placeholder for every character.
    return sorted((entry for entry in upright if not entry.name.startswith("Last Resort")), key=rank)


def _covered(path: str, characters: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # uninstalled since matplotlib listed it
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
