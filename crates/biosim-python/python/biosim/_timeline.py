"""Beats and labels, with no samples."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from biosim import _labels, _native, _options
from biosim._generate import _options_and_fit
from biosim._keywords import TimelineKeywords, Unpack, spelt_out
from biosim._record import Event


class Timeline:
    """The beats and labels of the record that `generate` makes from the same arguments.

    It makes no samples, so a day of an ECG without artifacts takes a moment.

    >>> day = Timeline("ecg", subject=7, clock=8, duration=86400, pvc_burden=5)
    >>> round(100 * float(np.mean(day.beat_classes == "V")))
    5
    """

    @spelt_out
    def __init__(
        self,
        signal: str | None = None,
        condition: str | None = None,
        **settings: Unpack[TimelineKeywords],
    ) -> None:
        options, fit = _options_and_fit(signal, settings)
        self._timeline = _native.Timeline((signal, condition, options, fit._fit if fit else None))
        times_s, symbols = self._timeline.beats()
        #: The time of each beat, in seconds.
        self.beat_times: NDArray[np.float64] = times_s
        #: Each beat's WFDB symbol, such as `N` or `V`.
        self.beat_labels: NDArray[np.str_] = np.array(list(symbols), "U1")
        #: Its length in seconds.
        self.duration: float = self._timeline.duration_s()
        #: What is valid, but perhaps not what was meant.
        self.notes: list[str] = self._timeline.notes()

    @property
    def beat_classes(self) -> NDArray[np.str_]:
        """As `Record.beat_classes`."""
        return _labels.classes_of(self.beat_labels)

    @cached_property
    def events(self) -> list[Event]:
        """Every beat, breath, rhythm, phase of the day and episode."""
        return [Event(*event) for event in self._timeline.events()]

    def rhythm_mask(self, name: str, times: ArrayLike | None = None) -> NDArray[np.bool_]:
        """As `Record.rhythm_mask`, for each beat, or else for each of these times in seconds."""
        wanted = _labels.wfdb_rhythm(name)
        changes = [
            (event.time_s, _labels.wfdb_rhythm(event.label) == wanted)
            for event in self.events
            if event.event == "rhythm"
        ]
        times_s = self.beat_times if times is None else np.asarray(times, np.float64)
        return _labels.state_at(times_s, changes)

    def save(self, path: _options.Path) -> None:
        """Writes `.csv` (events), `.hea` (WFDB labels), or a Holter report as `.svg` or `.png`."""
        self._timeline.save(path)

    def __repr__(self) -> str:
        return f"<Timeline of {self.duration:g} s with {len(self.beat_times)} beats>"
