"""Samples and their labels."""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from biosim import _labels, _native
from biosim._options import Path

if TYPE_CHECKING:
    import pandas

#: What `Record.wave_labels` stand for: a label is a place in this.
WAVE_NAMES: tuple[str, ...] = tuple(_native.WAVE_NAMES)


class Event(NamedTuple):
    """A piece of ground truth, such as `r_peak` with the label `V`. It falls between samples."""

    time_s: float
    event: str
    label: str


class Annotation(NamedTuple):
    """A label in PhysioNet's vocabulary: a beat, a change of rhythm or a comment."""

    time_s: float
    symbol: str
    text: str
    is_beat: bool


_NAMED_COLUMNS = ("record", "signal", "condition", "findings", "at", "steps", "command")


def info_of(row: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """A manifest's row, with numbers as numbers."""

    def value(name: str, text: str) -> Any:
        if name in _NAMED_COLUMNS or text[:1].isalpha():
            return text
        return (int(text) if text.lstrip("-").isdigit() else float(text)) if text else None

    return {name: value(name, text) for name, text in row}


def _frames_of(samples: ArrayLike) -> NDArray[np.float32]:
    frames = np.asarray(samples, dtype=np.float32)
    return frames[:, np.newaxis] if frames.ndim == 1 else frames


class Record:
    """Samples and their labels. `generate`, `read` and a `Dataset` give one.

    `Record(samples, rate)` wraps an array of your own, of frames or of frames by channels. Name an
    ECG's channels for their leads, so that it is measured and drawn as one.
    """

    #: What was assumed, or is valid but perhaps not what was meant.
    notes: list[str]
    _row: Sequence[tuple[str, str]] = ()

    def __init__(
        self,
        samples: ArrayLike,
        rate: float,
        channels: str | Sequence[str] | None = None,
        units: str | Sequence[str] = "mV",
    ) -> None:
        frames = _frames_of(samples)
        if frames.ndim != 2:
            raise ValueError(f"samples must be frames by channels, not of shape {frames.shape}")
        width = frames.shape[1]
        numbered = [f"signal{number + 1}" for number in range(width)]
        names = [channels] if isinstance(channels, str) else list(channels or numbered)
        units = [units] * width if isinstance(units, str) else list(units)
        if not len(names) == len(units) == width:
            raise ValueError(
                f"the samples have {width} channels, but there are {len(names)} names"
                f" and {len(units)} units"
            )
        self._take(_native.Shell(rate, list(zip(names, units, strict=True)), []), frames, None)

    @classmethod
    def _of(
        cls,
        shell: _native.Shell,
        samples: NDArray[np.float32],
        remake: Callable[[], Record] | None = None,
    ) -> Record:
        record = cls.__new__(cls)
        record._take(shell, samples, remake)
        return record

    def _take(
        self,
        shell: _native.Shell,
        samples: NDArray[np.float32],
        remake: Callable[[], Record] | None,
    ) -> None:
        self._shell, self._remake = shell, remake
        self._samples, self._rate, self.notes = samples, shell.rate(), shell.notes()
        self._channels, self._units = shell.columns()

    def __getstate__(self) -> dict[str, Any]:
        labels = {name: getattr(self, name) for name in ("events", "annotations", "wave_labels")}
        return {name: value for name, value in vars(self).items() if name != "_shell"} | labels

    @cached_property
    def _shell(self) -> _native.Shell:
        """A pickle has none, and gets one only when it is first saved, drawn or measured."""
        if self._remake is not None:
            return self._remake()._shell
        labels = [
            (label.time_s, label.symbol if label.is_beat else label.text or label.symbol)
            for label in self.annotations
        ]
        return _native.Shell(self.rate, list(zip(self.channels, self.units, strict=True)), labels)

    def _parts(self) -> tuple[_native.Shell, NDArray[np.float32]]:
        return self._shell, self._samples

    @property
    def samples(self) -> NDArray[np.float32]:
        """Frames by channels. You may change them, or put others of that shape in their place."""
        return self._samples

    @samples.setter
    def samples(self, samples: ArrayLike) -> None:
        frames = _frames_of(samples)
        if frames.shape != self._samples.shape:
            raise ValueError(
                f"the labels are for samples of shape {self._samples.shape}, not {frames.shape};"
                " Record(samples, rate) makes a new record"
            )
        self._samples = frames

    @property
    def rate(self) -> float:
        """Samples a second."""
        return self._rate

    @property
    def channels(self) -> list[str]:
        """The name of each channel."""
        return list(self._channels)

    @property
    def units(self) -> list[str]:
        """The unit of each channel."""
        return list(self._units)

    @cached_property
    def info(self) -> dict[str, Any]:
        """What a `Dataset` drew for it, as its manifest has it. Other records have nothing here."""
        return info_of(self._row)

    @cached_property
    def events(self) -> list[Event]:
        """Every wave's boundaries, every breath and every episode, if the record was made."""
        return [Event(*event) for event in self._shell.events()]

    @cached_property
    def annotations(self) -> list[Annotation]:
        """Its beats, rhythms and episodes, as a WFDB record has them."""
        return [Annotation(*label) for label in self._shell.annotations()]

    @cached_property
    def wave_labels(self) -> NDArray[np.uint8] | None:
        """For each frame, 1 in a P wave, 2 in a QRS complex, 3 in a T wave, and otherwise 0.

        Only the ECG of a record that was made has them.
        """
        shell, samples = self._parts()
        return shell.wave_labels(samples)

    @property
    def beats(self) -> NDArray[np.int64]:
        """The frame nearest to each labelled beat."""
        times_s = np.array([label.time_s for label in self.annotations if label.is_beat])
        frames: NDArray[np.int64] = np.rint(times_s * self.rate).astype(np.int64)
        return frames.clip(max=len(self.samples) - 1)

    @property
    def beat_labels(self) -> NDArray[np.str_]:
        """Each beat's WFDB symbol, such as `N` or `V`: `beats[beat_labels == "V"]` selects some."""
        return np.array([label.symbol for label in self.annotations if label.is_beat], np.str_)

    @property
    def beat_classes(self) -> NDArray[np.str_]:
        """Each beat's AAMI class: `N`, `S` (supraventricular), `V`, `F` (fusion) or `Q` (paced)."""
        return _labels.classes_of(self.beat_labels)

    def rhythm_mask(self, name: str) -> NDArray[np.bool_]:
        """For each frame, whether it is in this rhythm, such as `afib` or WFDB's `(AFIB`.

        Rhythms that WFDB has one name for, as it has for `normal` and `pvc`, count as one.
        """
        wanted = _labels.wfdb_rhythm(name)
        rhythms = [label for label in self.annotations if label.symbol == "+"]
        return _labels.state_at(self.times, [(own.time_s, own.text == wanted) for own in rhythms])

    def artifact_mask(self, name: str | None = None) -> NDArray[np.bool_]:
        """For each frame, whether it is in an episode of `motion` or `lead-off`, or of either."""
        if name not in (None, *_labels.ARTIFACTS):
            raise ValueError(f"there is no artifact {name!r}, only {', '.join(_labels.ARTIFACTS)}")
        names = _labels.ARTIFACTS if name is None else (name,)
        # Episodes may overlap, as those of two sensors do.
        steps = dict.fromkeys(names, 1) | {f"{own} ends": -1 for own in names}
        marks = [label for label in self.annotations if label.text in steps]
        counts = itertools.accumulate(steps[mark.text] for mark in marks)
        changes = [(mark.time_s, count > 0) for mark, count in zip(marks, counts, strict=True)]
        return _labels.state_at(self.times, changes)

    def event_labels(self, event: str) -> NDArray[np.str_]:
        """For each frame, the label of the last such event, such as `activity`, or else `""`."""
        events = [own for own in self.events if own.event == event]
        if not events:
            kinds = ", ".join(sorted({own.event for own in self.events})) or "none"
            raise ValueError(f"the record has no event {event!r}; it has {kinds}")
        places = np.searchsorted([own.time_s for own in events], self.times, side="right")
        return np.array(["", *(own.label for own in events)])[places]

    @property
    def duration(self) -> float:
        """Its length in seconds."""
        return len(self.samples) / self.rate

    @property
    def times(self) -> NDArray[np.float64]:
        """Each frame's time in seconds."""
        return np.arange(len(self.samples)) / self.rate

    def channel(self, name: str | SupportsIndex) -> NDArray[np.float32]:
        """A view of one channel's samples, by its name in any letter case or its place from 0."""
        if not isinstance(name, str):
            place, count = operator.index(name), len(self.channels)
            if not -count <= place < count:
                raise IndexError(f"there is no channel {place} among {', '.join(self.channels)}")
            return self.samples[:, place]
        names = self.channels if name in self.channels else [own.lower() for own in self.channels]
        wanted = name if name in self.channels else name.lower()
        if wanted not in names:
            raise KeyError(f"there is no channel {name!r}, only {', '.join(self.channels)}")
        return self.samples[:, names.index(wanted)]

    def to_pandas(self) -> pandas.DataFrame:
        """A column for each channel, with `time_s` as the index. It needs pandas."""
        import pandas

        index = pandas.Index(self.times, name="time_s")
        return pandas.DataFrame(self.samples, index=index, columns=self.channels)

    def save(self, path: Path, events: Path | None = None) -> list[str]:
        """Writes `.csv`, `.hea` (WFDB), `.edf`, `.wav`, `.npy`, `.svg` or `.png`.

        `events` names a CSV file for the labels. It returns notes on what the format cannot hold.
        """
        shell, samples = self._parts()
        return shell.save(samples, path, events)

    def _repr_png_(self) -> bytes | None:
        shell, samples = self._parts()
        try:
            return shell.plot(samples, False)
        except ValueError:
            # A notebook then shows the text.
            return None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.samples, dtype) if copy else np.asarray(self.samples, dtype)

    def __repr__(self) -> str:
        return f"<Record of {self.duration:g} s at {self.rate:g} Hz: {', '.join(self.channels)}>"


def read(
    path: Path,
    *,
    channels: str | Sequence[str] = (),
    start: float | None = None,
    end: float | None = None,
    resample: float | None = None,
    rate: float | None = None,
    unit: str | None = None,
    annotator: str | None = None,
    decimal: str | None = None,
) -> Record:
    """Reads a table, a WFDB record, EDF, WAV or `.npy`, whole or from `start` to `end` seconds.

    `resample` is a new rate. `rate` and `unit` are for a file that does not state its own, and
    `annotator` is the extension of a WFDB record's annotations, if it is not `atr`. `decimal` is
    `point` or `comma`, for a table whose numbers could be read either way.
    """
    names = [channels] if isinstance(channels, str) else [str(name) for name in channels]
    shell, samples, notes = _native.Shell.read(
        path, (rate, unit, annotator, decimal), names, (start, end, resample)
    )
    record = Record._of(shell, samples)
    record.notes = notes + record.notes
    return record


def as_record(source: Record | Path | ArrayLike, rate: float | None, channel: str) -> Record:
    """A record, a file, or an array whose only channel is to have this name."""
    if isinstance(source, str | os.PathLike):
        return read(source, rate=rate)
    if isinstance(source, Record):
        if rate not in (None, source.rate):
            raise ValueError(f"the record has its own rate of {source.rate:g} Hz, not {rate}")
        return source
    if rate is None:
        raise TypeError("an array needs its rate")
    frames = np.asarray(source, dtype=np.float32)
    return Record(frames, rate, channel if frames.shape[1:] in ((), (1,)) else None)
