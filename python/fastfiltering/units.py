"""Units of length and time, as files spell them."""

import unicodedata

_PREFIXES = {"k": 1e3, "": 1.0, "d": 1e-1, "c": 1e-2, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_WORDS = {"kilo": "k", "deci": "d", "centi": "c", "milli": "m", "micro": "μ", "nano": "n", "pico": "p"}
_WORDS |= {"meter": "m", "metre": "m", "second": "s", "sec": "s"}

_MILLIMETRES = {f"{prefix}m": 1e3 * factor for prefix, factor in _PREFIXES.items()}
_MILLIMETRES |= {"μn": 1e-3, "å": 1e-7, "angstrom": 1e-7, "in": 25.4, "inch": 25.4, "foot": 304.8}
_SECONDS = {f"{prefix}s": factor for prefix, factor in _PREFIXES.items()}
_SECONDS |= {"min": 60.0, "minute": 60.0, "h": 3600.0, "hr": 3600.0, "hour": 3600.0, "day": 86400.0}


def _look_up(unit: object, table: dict[str, float]) -> float | None:
    text = unicodedata.normalize("NFKC", str(unit).lower().replace("\\u00b5", "μ")).strip()  # ImageJ escapes µ.
    text = text.removesuffix("s") if len(text) > 2 else text  # A word may be plural, but ms are not metres.
    for word, symbol in _WORDS.items():
        text = text.replace(word, symbol)
    return table.get(text)


def millimetres(unit: object) -> float | None:
    """In a unit of length, such as um, micron or micrometer. None for any other."""
    return _look_up(unit, _MILLIMETRES)


def seconds(unit: object) -> float | None:
    """In a unit of time. None for any other."""
    return _look_up(unit, _SECONDS)


def ratio(unit: object, other: object) -> float:
    """How many of `other` make one `unit`. 1 unless both are known lengths."""
    first, second = millimetres(unit), millimetres(other)
    return float(f"{first / second:.12g}") if first and second else 1.0
