"""A search box: every word must be found, in any case, among the words that a row shows."""

import re
from collections.abc import Iterable, Mapping

from django.db.models import Q

_NUMBER = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?|\d+")
_AROUND_WORDS = '.,:;()"“”·→×'


def words_in(text: str, columns: Iterable[str], shown: Mapping[str, Q] | None = None) -> Q:
    """`shown` has the words that a page adds to the stored ones, each with the rows that get them."""
    found = Q()
    for typed in text.split():
        if word := typed.strip(_AROUND_WORDS):
            stored = [Q((f"{column}__icontains", each)) for column in columns for each in _spellings(word)]
            added = [rows for words, rows in (shown or {}).items() if _begins_one(word, words)]
            found &= Q(*stored, *added, _connector=Q.OR)
    return found


def asks_for(text: str, words: str) -> bool:
    """Whether a search could find any of these words, for those whose rows take work to tell."""
    return any(_begins_one(word, words) for typed in text.split() if (word := typed.strip(_AROUND_WORDS)))


def _spellings(word: str) -> list[str]:
    """A number is found with its thousands marked or not."""
    if not _NUMBER.fullmatch(word):
        return [word]
    plain = word.replace(",", "")
    return sorted({word, plain, f"{int(plain):,}" if plain.isdigit() and plain[0] != "0" else word})


def _begins_one(word: str, words: str) -> bool:
    return any(each.startswith(word.lower()) for each in words.lower().split())
