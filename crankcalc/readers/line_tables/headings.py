"""This module tells the quantity and the unit from a heading of a mass-elastic table.

What a column holds is called its role. A unit is accepted if every word of the heading is known, or
if it stands in brackets after words of any language, none of which looks like a factor.
"""

import re

from crankcalc.readers.line_units import (
    FLYWHEEL_EFFECT,
    POWER_OF_TEN,
    SPEED_NAMES,
    SPEED_UNIT,
    is_speed,
    plain_heading,
    unit_size,
    whole_words,
)

SPRINGS = ("stiffness", "flexibility")  # the two roles that can give a shaft's stiffness

# The roles of a heading that leaves open what it damps, or which of SPRINGS it is.
UNCLEAR_DAMPING, UNCLEAR_SPRING = "some damping", "some spring"

# A vowel with an umlaut is matched by any one or two characters, since code pages and typists
# spell it in many ways.
_QUANTITIES = {
    "inertia": whole_words(
        r"inertias?|moi|\w*tr.{1,2}gheit\w*|drehmasse|mtm|[wm][ *·]?[rk]\^?2|"
        + FLYWHEEL_EFFECT.pattern
    ),
    "stiffness": whole_words(r"stiff(ness)?|rigidity|\w*steif\w*|\w*feder(konstante|zahl|rate)"),
    "flexibility": whole_words(r"flex(ibility)?|compliance|\w*nachgiebigkeit"),
    "loss_factor": whole_words(r"loss factor|verlustfaktor"),
    "relative_damping": whole_words(r"ψ|psi(?=.*damp)|(?<=damping )psi|verh.{1,2}ltnism\w+"),
    "damping": whole_words(r"damp(ing)?|\w*d(.|ae|..)mpfung\w*"),
    "diameter": whole_words(r"dia(m|meter)?|\w*durchm(esser)?|[oi]\.?d|d[aio]|ø|⌀|bore|bohrung"),
}
_INNER = whole_words(r"inner\w*|inside|int(ernal)?|innen\w*|i\.?d|di|bore|bohrung")
# These two tell damping across a shaft from damping between a mass and the ground.
_ACROSS = whole_words(r"rel(ativ\w*)?|shaft|inner\w*|int(ernal)?|wellen\w*")
_TO_GROUND = whole_words(r"abs(olut\w*)?|mass|massen\w*|ext(ernal)?|outer|ground|.{1,2}u(ß|ss)ere")
_CYLINDER = whole_words(r"cyl(inders?)?|zyl(inder)?")
_COUNT = whole_words(r"no|nr|n°|number|nummer|#|pos(ition)?|index|lfd")
_NAME = whole_words(
    r"names?|description|designation|item|component|part|element|station|node|label|mass(es)?|"
    r"masse|bezeichnung|benennung|bauteil|teil"
)
_REMARK = whole_words(
    r"remarks?|comments?|notes?|bemerkung(en)?|material|werkstoff|length|l.{1,2}nge"
)
GEARING = whole_words(r"ratio|speed|rpm|\w*bersetzung\w*|drehzahl\w*")
_RATIO = re.compile(
    r"((speed|gear(ing)?|reduction|transmission|rpm) )?(ratio|reduction)|(?-i:i)|"
    r"\w*bersetzung\w*|drehzahl\w*|速比|传动比|转速比",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"(?P<words>[^\[(]*)(?P<unit>[\[(].*[\])])")
# What could be a factor among unknown words: a figure, a lone prefix, or a number's name.
_MAY_BE_FACTOR = re.compile(
    r"[\d×*/%十百千万萬亿億兆]|(?<!\w)[kmgµμn](?!\w)|mil|mio|thous|tausend|тыс|млн|kilo|mega|giga",
    re.IGNORECASE,
)
BRANCHING = whole_words(r"branch\w*|\w*zweig\w*|parent|connect(s|ed) to")
# Whether a row's stiffness leads to the next mass or to the previous one.
DIRECTIONS = {
    "next": whole_words(r"next|following|n.{1,2}chsten?"),
    "previous": whole_words(r"prev(ious)?|preceding|vorherigen?|vorigen?"),
}
# Words that change neither a heading's quantity nor its unit.
_FILLER = whole_words(
    r"moments?|of|mass|masse|polar|tors(ion|ional)?|rotational|total|shaft|welle|to|the|zur|"
    r"dyn(amic)?|coefficient|constant|spring|elasticity|outer|outside|au(ß|ss)en"
)
_KNOWN = (*_QUANTITIES.values(), *DIRECTIONS.values(), _INNER, _ACROSS, _TO_GROUND, _FILLER)
# A quantity's symbol at the start of a heading, such as the J of 'J [kgm2]'.
_SYMBOL = re.compile(r"^\W*(?:[JIΘθKkCcDdEebη]|Jp|Ip|[KkCc][tT])(?=[\s,\[(]|$)\)?")


def may_hold_factor(text: str) -> bool:
    """Return whether a heading, a title or a footnote has a factor such as ×10³ or 'million'."""
    powers = (
        match
        for match in POWER_OF_TEN.finditer(plain_heading(text))
        if match["times"] or "^" in match[0]
    )
    return any(powers) or bool(whole_words(r"millions?|thousands?|[x×] ?1[ ,]?000").search(text))


def _check_power_of_ten(unit: str, role: str) -> None:
    """Raise ValueError if a power of ten in a heading may be in the numbers already.

    'K × 10^-6' heads numbers that were multiplied by it, and '10^6 Nm/rad' ones that are yet to be.
    Only the usual sizes of stiffnesses and flexibilities tell those apart.
    """
    if not (match := POWER_OF_TEN.search(unit)):
        return
    power = int(match["power"] or match["e"])
    in_brackets = re.search(r"[\[(][^\])]*$", unit[: match.start()])
    with_unit = re.match(r"\s*[^\W\d]", unit[match.end() :])
    is_usual = power > 0 if role == "stiffness" else power < 0 and role == "flexibility"
    is_part_of_unit = with_unit and not match["times"] and (in_brackets or match.start() == 0)
    if not (is_usual or is_part_of_unit):
        raise ValueError(f"'{match[0]}' may be in the numbers already, or be their unit")


def _size_among_known_words(heading: str, role: str) -> float:
    """Return the size in SI of what is left of a heading without its known words and symbol."""
    unit = plain_heading(heading)
    for words in _KNOWN:
        unit = words.sub(" ", unit)
    if re.search(r"(?:\bk|[\[(]K) N", unit):
        raise ValueError("its k may be a symbol, or kilo")
    unit = _SYMBOL.sub("", re.sub(r"\( *\)", " ", unit).strip(" .,:-")).strip(" .,:")
    # 'in mm' is a phrase, but 'in lb/rad' may be inches.
    unit = re.sub(r"^(?:/ ?|in (?=kg ?m|[kMG]?N|[nµμu]?rad|mm))", "", unit, flags=re.I)
    _check_power_of_ten(unit, role)
    return unit_size(unit, role, heading)


def heading_size(heading: str, role: str) -> float:
    """Return the size in SI of the unit in a heading, for a column with this role.

    Raises ValueError if the heading has no such unit, or may hold a factor besides it.
    """
    try:
        return _size_among_known_words(heading, role)
    except ValueError:
        match = _BRACKETED.fullmatch(plain_heading(heading))
        if not match or _MAY_BE_FACTOR.search(FLYWHEEL_EFFECT.sub("", match["words"])):
            raise
    _check_power_of_ten(match["unit"], role)
    return unit_size(match["unit"], role, heading)


def role_by_unit(heading: str) -> str | None:
    """Return 'inertia', 'stiffness' or 'flexibility' if the heading's unit is one's, else None."""
    for role in ("inertia", *SPRINGS):
        try:
            heading_size(heading, role)
        except ValueError:
            continue
        # Without an angle, a stiffness's unit is a torque's.
        if role == "inertia" or re.search("rad|deg|°", heading, re.IGNORECASE):
            return role
    return None


def _damping_role(text: str) -> str:
    """Return whether a damping acts across a shaft or to the ground, or UNCLEAR_DAMPING."""
    across, to_ground = _ACROSS.search(text), _TO_GROUND.search(text)
    if bool(across) == bool(to_ground):
        return UNCLEAR_DAMPING
    return "shaft_damping" if across else "damping"


def _is_ratio(text: str) -> bool:
    """Return whether a heading names a speed ratio or a speed, and nothing else."""
    words = re.sub(r"[\[(].*[\])]", "", text).strip(" ,.:")
    if is_speed(text):
        return SPEED_UNIT.sub("", words).strip(" ,").casefold() in ("", "n", *SPEED_NAMES)
    return bool(_RATIO.fullmatch(words))


def role_of(heading: str) -> str | None:
    """Return what a column holds, by its heading; None if the heading is not understood.

    The role is a key of `shaft_line.columns`, or one of these: 'number' for the masses' numbering,
    'remark' for what does not change the line, 'gearing' for a heading that speaks of gears but is
    not plainly a ratio, UNCLEAR_DAMPING and UNCLEAR_SPRING.
    """
    text = plain_heading(heading)
    quantities = [role for role, words in _QUANTITIES.items() if words.search(text)]
    if set(SPRINGS) <= set(quantities):
        return UNCLEAR_SPRING
    if quantities[:1] == ["damping"]:
        return _damping_role(text)
    if quantities == ["diameter"] and text.casefold() != "id":
        return "inner_diameter" if _INNER.search(text) else "diameter"
    if quantities and quantities != ["diameter"]:
        return quantities[0]
    if by_unit := role_by_unit(heading):
        return by_unit
    if _is_ratio(text):
        return "ratio"
    if GEARING.search(text):
        return "gearing"
    if _REMARK.search(text):
        return "remark"
    # These headings hold nothing else: 'Mass [kg]' and 'To mass' are no names.
    if not re.search(r"\w", _COUNT.sub("", _NAME.sub("", _CYLINDER.sub("", text)))) or quantities:
        if _CYLINDER.search(text):
            return "cylinder"
        if _COUNT.search(text) or quantities:
            return "number"
        if _NAME.search(text):
            return "name"
    return None
