"""Makes one record, or a signal with no end."""

import itertools
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from biosim import _native, _options
from biosim._keywords import ChangeKeywords, LiveKeywords, SignalKeywords, Unpack, spelt_out
from biosim._measure import Fit
from biosim._record import Event, Record

_TICKETS = itertools.count()


def _options_and_fit(
    signal: str | None, keywords: Mapping[str, Any]
) -> tuple[_options.Options, Fit | None]:
    """A fitted subject is the one value that is not passed on as text."""
    if signal is None and keywords.get("scenario") is None:
        raise TypeError("name a signal, or give scenario=")
    subject = keywords.get("subject")
    if isinstance(subject, Fit):
        return _options.of_record({**keywords, "subject": None}), subject
    return _options.of_record(keywords), None


def _make(
    signal: str | None, condition: str | None, options: _options.Options, fit: Fit | None
) -> Record:
    shell, samples = _native.generate((signal, condition, options, fit._fit if fit else None))
    return Record._of(shell, samples, partial(_make, signal, condition, options, fit))


@spelt_out
def generate(
    signal: str | None = None,
    condition: str | None = None,
    *,
    duration: float | None = None,
    rate: float | None = None,
    leads: int | None = None,
    subject: int | Fit | _options.Path | None = None,
    seed: int | None = None,
    **settings: Unpack[SignalKeywords],
) -> Record:
    """Makes a record, with the same samples as `biosim generate`.

    Args:
        signal: `ecg`, `emg`, `ppg`, `resp`, `patient`, `bedside`, or another that `catalogue` has.
            A scenario names its own.
        condition: One of its `conditions`, such as `afib`.
        duration: In seconds; 10 unless it is given.
        rate: Samples a second.
        leads: A heart has 1, which is lead II, or 12.
        subject: A person by number, a `Fit` or its file. Without one it is the textbook patient.
        seed: Of all that is left to chance. It is otherwise the subject's number, or 0.
        **settings: Any other flag of the command, with `_` for `-`, as in `hr=110`,
            `environment="clinic"`, `findings=["lvh", "rbbb"]`, `findings={"hyperkalaemia": 80}`,
            `scenario="vf-arrest"` or `at={5: "vt", 8: {"hr": 200}}`.

    Raises:
        TypeError: If a keyword is unknown.
        ValueError: If a value is out of range, or does not fit with the rest.
    """
    common = {"duration": duration, "rate": rate, "leads": leads, "subject": subject, "seed": seed}
    return _make(signal, condition, *_options_and_fit(signal, {**common, **settings}))


@dataclass(frozen=True, eq=False)
class Block:
    """The next piece of a `Live` signal. NumPy takes it for its samples."""

    #: Frames by channels.
    samples: NDArray[np.float32]
    #: Those up to its last frame, timed from the signal's start.
    events: list[Event]
    #: The time of its first frame.
    start_s: float

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.samples, dtype) if copy else np.asarray(self.samples, dtype)


class Live:
    """A signal with no end, which is read in blocks and changed while it runs.

    It takes the arguments of `generate`, but no duration. Nothing paces it: it makes frames as fast
    as they are read. One thread may read while another changes it.

    >>> live = Live("ecg", subject=7)
    >>> before = live.read(500)
    >>> live.set("afib", hr=120)
    >>> live.read(500).start_s
    1.0
    """

    @spelt_out
    def __init__(
        self,
        signal: str | None = None,
        condition: str | None = None,
        **settings: Unpack[LiveKeywords],
    ) -> None:
        if "duration" in settings:
            raise TypeError("a live signal has no duration; read as many frames as you need")
        options, fit = _options_and_fit(signal, settings)
        self._live = _native.Live((signal, condition, options, fit._fit if fit else None))
        #: Samples a second.
        self.rate: float = self._live.rate()
        #: The name of each channel.
        self.channels: list[str] = self._live.columns()[0]
        #: The unit of each channel.
        self.units: list[str] = self._live.columns()[1]
        #: What is valid, but perhaps not what was meant.
        self.notes: list[str] = self._live.notes()

    def read(self, frames: int) -> Block:
        """The next frames. How many are read at a time changes no sample.

        A read that Ctrl-C stops has read nothing, so the next one starts where it would have.
        """
        if operator.index(frames) < 0:
            raise ValueError(f"frames is {frames}, but must be 0 or more")
        ticket = next(_TICKETS)
        try:
            start_s, samples, events = self._live.read(frames, ticket)
            return Block(samples, [Event(*event) for event in events], start_s)
        except BaseException:
            self._live.unread(ticket)
            raise

    @spelt_out
    def set(self, condition: str | None = None, **settings: Unpack[ChangeKeywords]) -> None:
        """Changes the condition, findings or settings from the next frame on.

        `condition` may be all the words of a change, as in `"vt hr=170 over=10"`.
        `findings={"lvh": False}` removes one. If a change is refused, the signal goes on as it was.
        """
        words = None if condition is None else _options.text_of("condition", condition)
        self._live.change(words, _options.of_record(settings))
        self.notes = self._live.notes()

    @property
    def time_s(self) -> float:
        """The time of the next frame."""
        return self._live.elapsed_s()

    @property
    def metrics(self) -> dict[str, float]:
        """The signal's own figures as they are now, such as `hr` and `qtc`."""
        return {name.replace("-", "_"): value for name, value in self._live.metrics()}

    def __repr__(self) -> str:
        return f"<Live at {self.time_s:g} s, {self.rate:g} Hz: {', '.join(self.channels)}>"
