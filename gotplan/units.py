"""Times, lengths and counts as people read them."""


def clock(seconds: float) -> str:
    """Hours, minutes and seconds: `4:19:50`."""
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def duration(seconds: float) -> str:
    """Seconds, and the same as a clock: `15,589.74 s (4:19:50)`."""
    return f"{seconds:,.2f} s ({clock(seconds)})"


def span(seconds: float) -> str:
    """A clock, or nothing under a second. It rounds down, so that it promises no time too much."""
    whole = int(seconds + 1e-6)
    return clock(whole) if whole else ""


def kilometres(metres: float) -> str:
    """`12.3 km`."""
    return f"{metres / 1000:,.1f} km"


def counted(number: int, noun: str) -> str:
    """`1 drone`, `1,200 parcels`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def capital(text: str) -> str:
    """With a capital first letter. `str.capitalize` would lower the ids in it."""
    return text[:1].upper() + text[1:]
