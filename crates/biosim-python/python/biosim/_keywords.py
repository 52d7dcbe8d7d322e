"""The keywords that each call takes, declared for editors, type checkers and `help`."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, get_args

from biosim._measure import Fit
from biosim._options import Drawn, Number, Path
from biosim._settings import DrawnSettings, FindingSeverities, Settings

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
else:
    from typing_extensions import Unpack as Unpack

Function = TypeVar("Function", bound=Callable[..., Any])
Findings = str | Iterable[str] | Mapping[str, Number | bool]
Changes = str | Iterable[str] | Mapping[Any, Any]
Steps = str | Iterable[Iterable[Number]]


class _SettingsAndFindings(Settings, total=False):
    findings: Findings | None
    """Diseases in any rhythm, as in `["lvh", "rbbb"]` or `{"hyperkalaemia": 80}`."""
    finding: Findings | None
    severity: Number | None
    """That of every graded finding, in percent."""
    stage: str | None
    """How old an infarct is (hyperacute, acute, evolved, old)."""


class ChangeKeywords(_SettingsAndFindings, FindingSeverities, total=False):
    """Those of `Live.set`."""

    over: Number | None
    """The seconds over which numbers ramp to their values."""
    shock: bool | None
    cuff: bool | None
    give: str | None
    """The name of a drug."""
    action: str | None
    """The name of an action in a scenario."""


class SignalKeywords(_SettingsAndFindings, total=False):
    """Those of `generate`, besides its named arguments."""

    swap: str | None
    """Two limb electrodes that change places, as in `"la-ra"`."""
    scenario: Path | None
    """A scenario's name, or its file."""
    at: Changes | None
    """Changes at times in seconds, as in `{5: "vt", 8: {"hr": 200}}`."""
    steps: Steps | None
    """An EMG's contractions, as pairs of seconds and percent."""
    dac: int | None
    """The bits of a DAC, whose codes become a last channel."""
    dac_range: str | None
    attenuator: str | None
    dac_channel: str | None


class LiveKeywords(SignalKeywords, total=False):
    """Those of `Live`."""

    rate: float | None
    leads: int | None
    subject: int | Fit | Path | None
    seed: int | None


class TimelineKeywords(LiveKeywords, total=False):
    """Those of `Timeline`."""

    duration: float | None


class DatasetKeywords(DrawnSettings, total=False):
    """Those of `Dataset`."""

    conditions: Drawn | None
    condition: Drawn | None
    findings: Drawn | None
    finding: Drawn | None
    severity: Drawn | None
    stage: Drawn | None
    swap: Drawn | None
    duration: Drawn | None
    rate: Drawn | None
    leads: Drawn | None
    seed: int | None
    at: Changes | None
    steps: Steps | None


def spelt_out(function: Function) -> Function:
    """Puts the keywords of `**settings: Unpack[...]` in the signature that `help` shows."""
    signature = inspect.signature(function)
    *named, rest = signature.parameters.values()
    (keywords,) = get_args(rest.annotation)
    only_by_name = inspect.Parameter.KEYWORD_ONLY
    named += [
        inspect.Parameter(name, only_by_name, default=None) for name in keywords.__annotations__
    ]
    vars(function)["__signature__"] = signature.replace(parameters=[*named, rest])
    return function
