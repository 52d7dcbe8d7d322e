"""Python's values as the text that the library reads."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

Options = list[tuple[str, str]]
Path = str | os.PathLike[str]
Number = float | np.floating[Any] | np.integer[Any]
#: One value, a list to draw among, a dictionary of weights, or a tuple of the two ends of a range.
Drawn = Number | str | Iterable[Number | str] | Mapping[Any, Number]


def text_of(name: str, value: Any) -> str:
    """One value."""
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, bool | np.bool_):
        return "on" if value else "off"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value)).removesuffix(".0")
    raise TypeError(f"{name} takes a number or a name, not {type(value).__name__}")


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _words(name: str, value: Any, joiner: str) -> list[str]:
    """A mapping gives `key<joiner>value`, and a list its items."""
    if isinstance(value, Mapping):
        return [f"{text_of(name, key)}{joiner}{text_of(name, own)}" for key, own in value.items()]
    return [text_of(name, item) for item in (value if _is_list(value) else [value])]


def _change(time_s: Any, change: Any) -> str:
    if isinstance(change, Mapping):
        settings = {name: value for name, value in change.items() if name != "condition"}
        change = [*_words("at", change.get("condition", []), ""), *_words("at", settings, "=")]
    return f"{'..'.join(_words('at', time_s, ''))}:{','.join(_words('at', change, ''))}"


def of_record(keywords: Mapping[str, Any]) -> Options:
    """The keywords of `generate`, `Live` and `Live.set`. `None` leaves an option alone."""
    options: Options = []
    for name, value in keywords.items():
        if value is None:
            continue
        if name == "at" and isinstance(value, Mapping):
            texts = [_change(time_s, change) for time_s, change in value.items()]
        elif name in ("at", "finding", "findings"):
            texts = _words(name, value, "=")
        elif name == "steps" and _is_list(value):
            texts = [":".join(_words(name, step, "")) for step in value]
        else:
            texts = [text_of(name, value)]
        options += [(name, text) for text in texts]
    return options


def of_dataset(keywords: Mapping[str, Any]) -> Options:
    """A pair of numbers in a tuple is a range, a list is drawn among, and a mapping has weights."""

    def spread(name: str, value: Any) -> str:
        is_range = isinstance(value, tuple) and all(isinstance(end, Real) for end in value)
        return (".." if is_range and len(value) == 2 else ",").join(_words(name, value, ":"))

    drawn = {name: value for name, value in keywords.items() if value is not None}
    changes = of_record({"at": drawn.pop("at", None)})
    steps = [text for _, text in of_record({"steps": drawn.pop("steps", None)})]
    options = [(name, spread(name, value)) for name, value in drawn.items()]
    return options + changes + ([("steps", ",".join(steps))] if steps else [])
