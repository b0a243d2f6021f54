"""What a heading in a mass-elastic table says: the quantity, and the unit.

A unit is accepted if every word of the heading is known, or if it stands in brackets after words
of any language, none of which looks like a factor.
"""

import math
import re

from crankcalc.numerics.arrays import GRAVITY
from crankcalc.readers import quantities as kinds
from crankcalc.readers import units
from crankcalc.readers.numbers import plain_signs

SPRINGS = ("stiffness", "flexibility")
RATIOS = ("loss_factor", "relative_damping")


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])", re.IGNORECASE)


# A vowel with an umlaut is a dot or two, since code pages and typists spell it in many ways.
_FLYWHEEL_EFFECT = _words(r"[gwp][ *·]?d\^?2|schwungmoment|飞轮力?矩|はずみ車効果|маховой момент")
_QUANTITIES = {
    "inertia": _words(
        r"inertias?|moi|\w*tr.{1,2}gheit\w*|drehmasse|mtm|[wm][ *·]?[rk]\^?2|"
        + _FLYWHEEL_EFFECT.pattern
    ),
    "stiffness": _words(r"stiff(ness)?|rigidity|\w*steif\w*|\w*feder(konstante|zahl|rate)"),
    "flexibility": _words(r"flex(ibility)?|compliance|\w*nachgiebigkeit"),
    "loss_factor": _words(r"loss factor|verlustfaktor"),
    "relative_damping": _words(r"ψ|psi(?=.*damp)|(?<=damping )psi|verh.{1,2}ltnism\w+"),
    "damping": _words(r"damp(ing)?|\w*d(.|ae|..)mpfung\w*"),
    "diameter": _words(r"dia(m|meter)?|\w*durchm(esser)?|[oi]\.?d|d[aio]|ø|⌀|bore|bohrung"),
}
_INNER = _words(r"inner\w*|inside|int(ernal)?|innen\w*|i\.?d|di|bore|bohrung")
_ACROSS = _words(r"rel(ativ\w*)?|shaft|inner\w*|int(ernal)?|wellen\w*")
_TO_GROUND = _words(r"abs(olut\w*)?|mass|massen\w*|ext(ernal)?|outer|ground|.{1,2}u(ß|ss)ere")
_CYLINDER = _words(r"cyl(inders?)?|zyl(inder)?")
_COUNT = _words(r"no|nr|n°|number|nummer|#|pos(ition)?|index|lfd")
_NAME = _words(
    r"names?|description|designation|item|component|part|element|station|node|label|mass(es)?|"
    r"masse|bezeichnung|benennung|bauteil|teil"
)
_REMARK = _words(r"remarks?|comments?|notes?|bemerkung(en)?|material|werkstoff|length|l.{1,2}nge")
GEARING = _words(r"ratio|speed|rpm|\w*bersetzung\w*|drehzahl\w*")
_RATIO = re.compile(
    r"((speed|gear(ing)?|reduction|transmission|rpm) )?(ratio|reduction)|(?-i:i)|"
    r"\w*bersetzung\w*|drehzahl\w*|速比|传动比|转速比",
    re.IGNORECASE,
)
_SPEED = _words(r"rpm|(1|u|r|tr)/min|min\^-1")
_SPEED_NAMES = ("speed", "drehzahl", "转速")
_BRACKETED = re.compile(r"(?P<words>[^\[(]*)(?P<unit>[\[(].*[\])])")
# What could be a factor among unknown words: a figure, a lone prefix, or a number's name.
_MAY_SCALE = re.compile(
    r"[\d×*/%十百千万萬亿億兆]|(?<!\w)[kmgµμn](?!\w)|mil|mio|thous|tausend|тыс|млн|kilo|mega|giga",
    re.IGNORECASE,
)
_WIDE_SIGNS = str.maketrans("（）［］【】／．・", "()[][]/.·")
BRANCHING = _words(r"branch\w*|\w*zweig\w*|parent|connect(s|ed) to")
DIRECTIONS = {
    "next": _words(r"next|following|n.{1,2}chsten?"),
    "previous": _words(r"prev(ious)?|preceding|vorherigen?|vorigen?"),
}
_FILLER = _words(
    r"moments?|of|mass|masse|polar|tors(ion|ional)?|rotational|total|shaft|welle|to|the|zur|"
    r"dyn(amic)?|coefficient|constant|spring|elasticity|outer|outside|au(ß|ss)en"
)
_KNOWN = (*_QUANTITIES.values(), *DIRECTIONS.values(), _INNER, _ACROSS, _TO_GROUND, _FILLER)
_SYMBOL = re.compile(r"^\W*(?:[JIΘθKkCcDdEebη]|Jp|Ip|[KkCc][tT])(?=[\s,\[(]|$)\)?")
_SCALE = re.compile(
    r"(?P<times>[xX×*·] ?)?(?<![\d./])"
    r"(?:10(?:\^|\*\*|(?=[-+]))\(?(?P<power>[-+]?\d\d?)\)?|(?:1(?:\.0)?|\b)[eE](?P<e>[-+]?\d\d?))"
    r"(?![\d.])"
)
_KINDS = {
    "stiffness": kinds.STIFFNESS,
    "diameter": kinds.LENGTH,
    "inner_diameter": kinds.LENGTH,
    "damping": kinds.DAMPING,
    "shaft_damping": kinds.DAMPING,
}
_SMALL_ANGLES = {"nrad": 1e-9, "µrad": 1e-6, "μrad": 1e-6, "urad": 1e-6, "1": 1.0}
_WEIGHT_AREA = (1, 3, -2, 0)


def plain(heading: str) -> str:
    return plain_signs(heading.translate(_WIDE_SIGNS)).replace("_", " ").lstrip("#% ") or heading


def has_scale(text: str) -> bool:
    """Whether a title or a footnote may hold a factor for the columns."""
    powers = (match for match in _SCALE.finditer(plain(text)) if match["times"] or "^" in match[0])
    return any(powers) or bool(_words(r"millions?|thousands?|[x×] ?1[ ,]?000").search(text))


def is_speed(heading: str) -> bool:
    text = plain(heading)
    is_named = text.casefold() in _SPEED_NAMES
    return is_named or (bool(_SPEED.search(text)) and "ratio" not in text.casefold())


def is_flywheel_effect(heading: str) -> bool:
    """GD², which is four times the inertia."""
    return bool(_FLYWHEEL_EFFECT.search(plain(heading)))


def _inertia_factor(unit: str, heading: str) -> float:
    if weights := units.factors(unit, (_WEIGHT_AREA,)):
        is_weight = not units.factors(unit, kinds.INERTIA.dimensions)
        if is_weight and re.search(r"[gwp][ *·]?[drk]\^?2|schwungm", plain(heading), re.I):
            return max(weights) / GRAVITY
    if is_flywheel_effect(heading) and re.search(r"s(ec)?\^?2", unit, re.I):
        raise ValueError(f"GD² is a weight times an area, but '{unit}' is not")
    return kinds.unit_factor(re.sub(r" ?/ ?rad$", "", unit, flags=re.I), kinds.INERTIA)


def _parted(unit: str) -> str:
    return re.sub("GN[Mm]", "GN m", unit)


def _flexibility_factor(unit: str) -> float:
    angle, _, torque = (part.strip(" ()") for part in unit.partition("/"))
    if not torque:
        raise ValueError(f"'{unit}' is not a flexibility, such as rad/Nm")
    size = _SMALL_ANGLES.get(angle.lower()) or kinds.unit_factor(angle, kinds.ANGLE)
    # rad/N/m divides by both.
    return size / kinds.unit_factor(_parted(torque.replace("/", " ")), kinds.TORQUE)


def unit_size(unit: str, role: str, heading: str = "") -> float:
    """The size in SI of a unit such as '10^6 Nm/rad'. Raises ValueError."""
    unit = plain_signs(unit)
    scale = 1.0
    if match := _SCALE.search(unit):
        scale = 10.0 ** int(match["power"] or match["e"])
        if match.start() and "/" in unit[: match.start()] and unit[match.end() :].strip(" )]"):
            raise ValueError(f"the power of ten in '{unit}' may divide or multiply")
        unit = f"{unit[: match.start()]} {unit[match.end() :]}"
    unit = " ".join(re.sub(r"[\[\]]|\( *\)", " ", unit).split()).strip(" ,:*·")
    if unit.startswith("(") and unit.endswith(")"):
        unit = unit[1:-1].strip()
    if role in RATIOS:
        if unit not in ("", "-", "1", "%"):
            raise ValueError(f"'{unit}' is not a plain number or %")
        scale *= 0.01 if unit == "%" else 1.0
        return scale / (2 * math.pi) if role == "relative_damping" else scale
    if not unit:
        raise ValueError("it has no unit")
    if role == "inertia":
        return scale * _inertia_factor(unit, heading) / (4 if is_flywheel_effect(heading) else 1)
    if role == "flexibility":
        return scale * _flexibility_factor(unit)
    return scale * kinds.unit_factor(_parted(unit), _KINDS[role])


def _check_scale(unit: str, role: str) -> None:
    """'K × 10^-6' heads numbers that were multiplied by it, and '10^6 Nm/rad' ones that are yet to
    be. Only the usual sizes of stiffnesses and flexibilities tell those apart.
    """
    if not (match := _SCALE.search(unit)):
        return
    power = int(match["power"] or match["e"])
    in_brackets = re.search(r"[\[(][^\])]*$", unit[: match.start()])
    with_unit = re.match(r"\s*[^\W\d]", unit[match.end() :])
    is_usual = power > 0 if role == "stiffness" else power < 0 and role == "flexibility"
    is_part_of_unit = with_unit and not match["times"] and (in_brackets or match.start() == 0)
    if not (is_usual or is_part_of_unit):
        raise ValueError(f"'{match[0]}' may be in the numbers already, or be their unit")


def _size_among_known_words(heading: str, role: str) -> float:
    unit = plain(heading)
    for words in _KNOWN:
        unit = words.sub(" ", unit)
    if re.search(r"(?:\bk|[\[(]K) N", unit):
        raise ValueError("its k may be a symbol, or kilo")
    unit = _SYMBOL.sub("", re.sub(r"\( *\)", " ", unit).strip(" .,:-")).strip(" .,:")
    # 'in mm' is a phrase, but 'in lb/rad' may be inches.
    unit = re.sub(r"^(?:/ ?|in (?=kg ?m|[kMG]?N|[nµμu]?rad|mm))", "", unit, flags=re.I)
    _check_scale(unit, role)
    return unit_size(unit, role, heading)


def heading_size(heading: str, role: str) -> float:
    """The size in SI of the unit in a heading. Raises ValueError."""
    try:
        return _size_among_known_words(heading, role)
    except ValueError:
        match = _BRACKETED.fullmatch(plain(heading))
        if not match or _MAY_SCALE.search(_FLYWHEEL_EFFECT.sub("", match["words"])):
            raise
    _check_scale(match["unit"], role)
    return unit_size(match["unit"], role, heading)


def role_by_unit(heading: str) -> str | None:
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
    across, to_ground = _ACROSS.search(text), _TO_GROUND.search(text)
    if bool(across) == bool(to_ground):
        return "some damping"
    return "shaft_damping" if across else "damping"


def _is_ratio(text: str) -> bool:
    words = re.sub(r"[\[(].*[\])]", "", text).strip(" ,.:")
    if is_speed(text):
        return _SPEED.sub("", words).strip(" ,").casefold() in ("", "n", *_SPEED_NAMES)
    return bool(_RATIO.fullmatch(words))


def role_of(heading: str) -> str | None:
    """A key of `columns`; or 'number', 'remark', 'gearing', 'some damping' or 'some spring'."""
    text = plain(heading)
    named = [role for role, words in _QUANTITIES.items() if words.search(text)]
    if set(SPRINGS) <= set(named):
        return "some spring"
    if named[:1] == ["damping"]:
        return _damping_role(text)
    if named == ["diameter"] and text.casefold() != "id":
        return "inner_diameter" if _INNER.search(text) else "diameter"
    if named and named != ["diameter"]:
        return named[0]
    if by_unit := role_by_unit(heading):
        return by_unit
    if _is_ratio(text):
        return "ratio"
    if GEARING.search(text):
        return "gearing"
    if _REMARK.search(text):
        return "remark"
    # These headings hold nothing else: 'Mass [kg]' and 'To mass' are no names.
    if not re.search(r"\w", _COUNT.sub("", _NAME.sub("", _CYLINDER.sub("", text)))) or named:
        if _CYLINDER.search(text):
            return "cylinder"
        if _COUNT.search(text) or named:
            return "number"
        if _NAME.search(text):
            return "name"
    return None
