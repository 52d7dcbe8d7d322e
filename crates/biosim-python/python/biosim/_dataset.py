"""Many records of different people, each made when it is asked for."""

import copy
import json
import operator
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any, Generic, SupportsIndex, TypeVar, overload

from biosim import _native, _options
from biosim._keywords import DatasetKeywords, Unpack, spelt_out
from biosim._record import Record, info_of

Item = TypeVar("Item")
Other = TypeVar("Other")


class Dataset(Generic[Item]):
    """The records of `biosim dataset`, made on demand.

    Record `i` depends only on the arguments and `i`. The object is small and can be pickled, so it
    suits a PyTorch `DataLoader` and a Dask cluster. A slice of it is a data set too.

    Args:
        signal: `ecg`, `emg`, `ppg`, `patient`, or another that `catalogue` has.
        count: How many records it has.
        **options: The flags of the command, with `_` for `-`. Each is one value, a list to draw
            among, a dictionary of weights, or a tuple of the two ends of a range. A setting can
            also be `"clinical"`, which is each condition's own clinical range. `at` and `steps` are
            as in `generate`, and a time may be a range, as in `at={(3, 7): "vt"}`.

    >>> data = Dataset("ecg", 1000, conditions={"normal": 3, "afib": 1}, hr=(60, 100))
    >>> data[7].info["subject"]
    7
    """

    @spelt_out
    def __init__(
        self: "Dataset[Record]", signal: str, count: int, **options: Unpack[DatasetKeywords]
    ) -> None:
        if not 0 < operator.index(count) < 2**32:
            raise ValueError(f"count is {count}, but must be from 1 to {2**32 - 1}")
        self._arguments = (signal, int(count), _options.of_dataset(options))
        self._indices = range(count)
        self._functions: tuple[Callable[[Any], Any], ...] = ()
        #: Which options do not hold for which conditions, and what else may be a surprise.
        self.notes: list[str] = self._dataset.notes()

    @cached_property
    def _dataset(self) -> _native.Dataset:
        return _native.Dataset(*self._arguments)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_dataset"}

    def _changed(self, **attributes: Any) -> "Dataset[Any]":
        changed = copy.copy(self)
        vars(changed).update(attributes, _dataset=self._dataset)
        return changed

    def __len__(self) -> int:
        return len(self._indices)

    def _index(self, place: SupportsIndex) -> int:
        if not -len(self) <= operator.index(place) < len(self):
            raise IndexError(f"there is no record {place} among {len(self)}")
        return self._indices[place]

    def _record(self, index: int) -> Record:
        shell, samples, row = self._dataset.record(index)
        record = Record._of(shell, samples, partial(_record_of, self._arguments, index))
        record._row = row
        return record

    @overload
    def __getitem__(self, place: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, place: slice) -> "Dataset[Item]": ...
    def __getitem__(self, place: SupportsIndex | slice) -> Any:
        if isinstance(place, slice):
            return self._changed(_indices=self._indices[place])
        item: Any = self._record(self._index(place))
        for function in self._functions:
            item = function(item)
        return item

    def __iter__(self) -> Iterator[Item]:
        return (self[place] for place in range(len(self)))

    def map(self, function: Callable[[Item], Other]) -> "Dataset[Other]":
        """A data set of what `function` makes of each record, such as the arrays for a loader."""
        return self._changed(_functions=(*self._functions, function))

    def info(self, place: SupportsIndex) -> dict[str, Any]:
        """A record's row of the manifest, without making its samples."""
        return info_of(self._dataset.row(self._index(place)))

    def write(
        self,
        folder: _options.Path,
        format: str = "wfdb",
        *,
        shard: tuple[int, int] = (1, 1),
        threads: int | None = None,
    ) -> dict[str, Any]:
        """Writes the same files as `biosim dataset`: `wfdb`, `npy`, `csv` or `edf`.

        `shard=(3, 16)` writes a sixteenth. Writing again resumes. It returns how many records were
        `made`, `kept` and `listed` in the manifest, and the `notes`.
        """
        if self._functions:
            raise ValueError("what map makes is not written; write the data set that it came from")
        if self._indices != range(self._arguments[1]):
            raise ValueError("only a whole data set can be written; shard=(3, 16) writes a part")
        if min(*shard, threads or 0) < 0:
            raise ValueError("shard and threads cannot be negative")
        written, notes = self._dataset.write(folder, format, (shard[0], shard[1]), threads)
        return {**json.loads(written), "notes": notes}

    def __repr__(self) -> str:
        options = " ".join(f"{name}={text}" for name, text in self._dataset.options().items())
        return f"<Dataset of {len(self)} {self._arguments[0]} records: {options}>"


def _record_of(arguments: tuple[str, int, _options.Options], index: int) -> Record:
    return Record._of(*_native.Dataset(*arguments).record(index)[:2])
