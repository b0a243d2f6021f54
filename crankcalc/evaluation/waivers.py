"""`duty.waive` names what a machine does not need to have judged."""

from collections.abc import Iterable, Iterator

from crankcalc.readers.wording import suggestion
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Caution, Judgement


def _spelled_alike(word: str) -> str:
    return word.replace("_", " ").casefold()


def _words_for(row: Judgement) -> set[str]:
    """Return each word that waives this row by itself.

    They are its id, its name and its alias, and its command with the name of that one's group. The
    name of the same row under a criterion that it is `waived_with` counts too.
    """
    words = {row.id, row.name, row.alias, row.command}
    if group := GROUP_OF_COMMAND.get(row.command):
        words |= {group.id, group.name}
    if isinstance(criterion := row.criterion, Criterion) and (other := criterion.waived_with):
        words |= {other.id, row.name.replace(criterion.name, other.name, 1)}
    return {_spelled_alike(word) for word in words if word}


def _members(row: Judgement) -> tuple[Criterion, ...]:
    return row.criterion.members if row.criterion else ()


class Waivers:
    """The waivers of a file apply only to rows that are not judged."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = {_spelled_alike(word) for word in words}

    def _not_waived(self, criteria: Iterable[Criterion]) -> list[str]:
        """Return the ids of those criteria that no waiver names."""
        return [
            one.id
            for one in criteria
            if one.id not in self._words
            and not (one.waived_with and one.waived_with.id in self._words)
        ]

    def _words_that_waive(self, row: Judgement) -> set[str]:
        """Return the file's words that waive a row. The ids of all its criteria do so together."""
        words = _words_for(row)
        for criteria in (_members(row), row.criteria):
            if not self._not_waived(criteria):
                words |= {one.id for one in criteria}
                words |= {one.waived_with.id for one in criteria if one.waived_with}
        return words & self._words

    def cover(self, row: Judgement) -> bool:
        """Return whether the row is waived."""
        return bool(self._words and self._words_that_waive(row))

    def cautions(self, left_out: list[Judgement], judged: list[Judgement]) -> Iterator[Caution]:
        """Yield a warning for each waiver that waives none of the rows that are left out."""
        known = sorted({word for row in left_out for word in _words_for(row)})
        judged_ids = {row.id for row in judged}
        for word in sorted(self._words.difference(*map(self._words_that_waive, left_out))):
            groups = [row for row in left_out if any(one.id == word for one in _members(row))]
            if word in judged_ids or not groups:
                message = f"'{word}' is not among what is not judged, so nothing is waived"
                message += f"; {suggestion(word, known)}" if known else ""
            elif any(map(self.cover, groups)):
                continue  # it is waived twice
            else:
                others = ", ".join(sorted(self._not_waived(_members(groups[0]))))
                message = (
                    f"'{word}' is left out together with {others}, so nothing is waived; "
                    f"'{groups[0].id}' waives them all"
                )
            yield Caution(("duty", "waive"), message)
