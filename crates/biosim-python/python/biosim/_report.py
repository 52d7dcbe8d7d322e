"""What `analyze` and `score` return."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any


class Report(dict[str, Any]):
    """The command's JSON as a dictionary, which prints as the command's report does.

    It comes out of a pickle as a plain dictionary.
    """

    def __init__(self, data: str, text: str, draw: Callable[[bool], bytes]) -> None:
        super().__init__(json.loads(data))
        self._text, self._draw = text, draw

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's picture to a `.svg` or `.png` file."""
        file = Path(path)
        if file.suffix.lower() not in (".svg", ".png"):
            raise ValueError(f"a picture's name ends in .svg or .png, not {file.name!r}")
        file.write_bytes(self._draw(file.suffix.lower() == ".svg"))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def __str__(self) -> str:
        return "\n".join([self._text, *(f"note: {note}" for note in self["notes"])])

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))
