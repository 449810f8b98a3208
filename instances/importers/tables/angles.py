"""Longitudes and latitudes typed with minutes and seconds, or with a hemisphere."""

import re

_MARKS = r"""[\s°º˚:'′’"″”]"""
_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(rf"([-+NSEW]?)\s*({_PART}(?:{_MARKS}+{_PART}){{0,2}}){_MARKS}*([NSEW]?)")
_TELLING = re.compile("[°º˚:NSEW]")  # spaces and apostrophes alone may group thousands


def degrees(text: str, hemispheres: str) -> float | None:
    """The degrees of `47°04'04"N`, `N 47 04.07` or `9.5 W`; None if the text is no such angle.

    `hemispheres` has the letter of the positive one, then that of the negative one.
    """
    plain = text.upper().replace("−", "-")
    if not _TELLING.search(plain) or not (found := _ANGLE.fullmatch(plain)):
        return None
    side = found[1] + found[3]
    if side not in ("", "+", "-", *hemispheres):
        letters = " or ".join(hemispheres)
        raise ValueError(f'"{text}" should have one sign, or {letters}; the axes may be swapped')
    parts = [float(part.replace(",", ".")) for part in re.findall(_PART, found[2])]
    if any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise ValueError(f'"{text}" is not degrees, minutes and seconds')
    value = sum(part / 60**place for place, part in enumerate(parts))
    return -value if side in ("-", hemispheres[1]) else float(value)
