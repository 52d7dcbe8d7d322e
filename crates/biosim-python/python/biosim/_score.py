"""Compares a detector's beats with the true ones."""

import os
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from biosim import _native
from biosim._dataset import Dataset
from biosim._record import Record
from biosim._report import Report

_MISSING = object()


def _is_path(beats: Any) -> bool:
    return isinstance(beats, str | os.PathLike)


def _is_many(reference: Any) -> bool:
    if isinstance(reference, Dataset):
        return True
    return isinstance(reference, list | tuple) and any(
        isinstance(item, Record) or _is_path(item) or np.ndim(item) > 0 for item in reference[:1]
    )


def _beats(
    source: Any,
    labels: Sequence[str] | None,
    name: str,
    rate: float | None,
    reference: _native.Beats | None = None,
) -> _native.Beats:
    if isinstance(source, Record):
        return _native.Beats.of_record(
            source._shell, source.info.get("record", name), source.duration
        )
    if _is_path(source):
        return _native.Beats.read(source, rate if reference else None, reference)
    places = np.asarray(source)
    if places.ndim != 1 or (places.size and places.dtype.kind not in "iuf"):
        raise TypeError("beats are a record, a file, or a list of times or of samples' numbers")
    if places.dtype.kind not in "iu":
        rate = None
    elif rate is None and (rate := reference.rate() if reference else None) is None:
        raise ValueError("whole numbers are taken as the numbers of samples, which need a rate")
    symbols = None if labels is None else [str(label) for label in labels]
    return _native.Beats(name, places.astype(float).tolist(), rate, symbols)


def score(
    reference: Any,
    detections: Any,
    *,
    labels: Any = None,
    rate: float | None = None,
    window: float | None = None,
    start: float | None = None,
    end: float | None = None,
    with_paced: bool = False,
    annotator: str | None = None,
    detector: str | None = None,
) -> Report:
    """Scores detections beat by beat, as `biosim score` does.

    Each side is a `Record`, a file of labels, or an array. Whole numbers are the numbers of
    samples, and floats are seconds. For many records, give two folders; or a `Dataset` or a list
    of references, and one set of detections for each.

    Args:
        labels: The WFDB symbol of each detection, such as `N` or `V`; a list of them for many.
        rate: Of the samples that are counted. It is otherwise the reference's.
        window: How far apart a beat and its detection may be, in milliseconds; 150 by default.
        start: In seconds. By default a record's first five minutes are left out if it is longer.
        end: In seconds.
        with_paced: Whether paced records count in the totals of several.
        annotator: The ending of the references' files in a folder.
        detector: The ending of the detections' files, if a record has several.

    >>> import biosim
    >>> record = biosim.generate("ecg")
    >>> score(record, record.beats[1:])["qrs"]["false_negatives"]
    1
    """
    scoring = _native.Scoring((window, start, end), with_paced)
    if _is_path(reference) and _is_path(detections) and labels is None:
        scored = scoring.compare_files((reference, detections), rate, (annotator, detector))
        return Report(scored.json(), scored.text(), lambda is_svg: scored.plot(is_svg, None))
    if (_is_many(reference) and _is_path(detections)) or (
        _is_path(reference) and os.path.isdir(reference)
    ):
        raise TypeError("a folder is scored against another folder, and a list against a list")
    if not _is_many(reference):
        reference, detections, labels = [reference], [detections], [labels]

    pairs, are_files = [], True
    sides = zip_longest(reference, detections, fillvalue=_MISSING)
    for place, (truth, found) in enumerate(sides):
        if truth is _MISSING or found is _MISSING:
            raise ValueError(f"there must be detections for each of {len(reference)} references")
        true_beats = _beats(truth, None, f"record {place}", rate)
        if labels is not None and place >= len(labels):
            raise ValueError(f"labels has {len(labels)} lists, for {len(reference)} references")
        symbols = None if labels is None else labels[place]
        pairs.append((true_beats, _beats(found, symbols, "detections", rate, true_beats)))
        are_files &= _is_path(truth)
    scored = scoring.compare(pairs)

    def record_at(place: int) -> tuple[_native.Shell, NDArray[np.float32]]:
        record = reference[place]
        if not isinstance(record, Record):
            raise ValueError("a picture needs the signal, so the reference must be a record")
        return record._parts()

    signals = None if are_files else record_at
    return Report(scored.json(), scored.text(), lambda is_svg: scored.plot(is_svg, signals))
