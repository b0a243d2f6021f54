"""`duty.waive` names what a machine does not need to have judged."""

from collections.abc import Iterable, Iterator

from crankcalc.readers.wording import suggestion
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from crankcalc.verdicts.judgement import Caution, Judgement


def _spelled_alike(word: str) -> str:
    return word.replace("_", " ").casefold()


def _words_for(row: Judgement) -> set[str]:
    """Return each word that waives this row by itself.

    They are its id, its name and its alias, and its command with the name of that one's group.
    """
    words = {row.id, row.name, row.alias, row.command}
    if group := GROUP_OF_COMMAND.get(row.command):
        words |= {group.id, group.name}
    return {_spelled_alike(word) for word in words if word}


def _member_ids(row: Judgement) -> set[str]:
    return {member.id for member in row.criterion.members} if row.criterion else set()


class Waivers:
    """The waivers of a file apply only to rows that are not judged."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = {_spelled_alike(word) for word in words}

    def cover(self, row: Judgement) -> bool:
        """Return whether the row is waived. A group's row is also waived by all of its ids."""
        members = _member_ids(row)
        return bool(_words_for(row) & self._words) or (bool(members) and members <= self._words)

    def cautions(self, left_out: list[Judgement], judged: list[Judgement]) -> Iterator[Caution]:
        """Yield a warning for each waiver that waives none of the rows that are left out."""
        known = sorted({word for row in left_out for word in _words_for(row)})
        for word in sorted(self._words - set(known)):
            groups = [row for row in left_out if word in _member_ids(row)]
            if any(_member_ids(row) <= self._words for row in groups):
                continue
            if any(row.id == word for row in judged):
                groups = []
            if any(map(self.cover, groups)):
                continue
            if groups:
                others = ", ".join(sorted(_member_ids(groups[0]) - self._words))
                message = (
                    f"'{word}' is left out together with {others}, so nothing is waived; "
                    f"'{groups[0].id}' waives them all"
                )
            else:
                message = f"'{word}' is not among what is not judged, so nothing is waived"
                message += f"; {suggestion(word, known)}" if known else ""
            yield Caution(("duty", "waive"), message)
