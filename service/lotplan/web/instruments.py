"""Prometheus's kinds of metric, kept in a tally.

prometheus-client's own way to sum over processes needs a folder of files, and fails the request without it.
"""

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from prometheus_client.core import Metric
from prometheus_client.utils import floatToGoString

from lotplan.web.tally import Key, Tally

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Instrument:
    """A sample's key in the tally is the metric's name, the sample's suffix, and its labels' values."""

    tally: Tally
    kind: str
    name: str
    text: str
    labels: tuple[str, ...]
    buckets: tuple[float, ...] = ()

    def count(self, *labels: str, amount: float = 1) -> None:
        _record(self.tally.add, {(self.name, "_total", *labels): amount})

    def set(self, number: float, *labels: str) -> None:
        _record(self.tally.set, {(self.name, "", *labels): number})

    def observe(self, number: float, *labels: str, times: int = 1) -> None:
        amounts: dict[Key, float] = {
            (self.name, "_bucket", *labels, floatToGoString(bound)): times * (number <= bound)
            for bound in (*self.buckets, math.inf)
        }
        amounts[self.name, "_count", *labels] = times
        amounts[self.name, "_sum", *labels] = times * number
        _record(self.tally.add, amounts)


class Instruments:
    """A collector for prometheus-client."""

    def __init__(self, namespace: str) -> None:
        self._namespace, self._tally = namespace, Tally()
        self._all: dict[str, Instrument] = {}

    def counter(self, name: str, text: str, *labels: str) -> Instrument:
        return self._add("counter", name.removesuffix("_total"), text, labels)

    def gauge(self, name: str, text: str, *labels: str) -> Instrument:
        return self._add("gauge", name, text, labels)

    def histogram(self, name: str, text: str, buckets: tuple[float, ...], *labels: str) -> Instrument:
        return self._add("histogram", name, text, labels, buckets)

    def collect(self) -> Iterator[Metric]:
        families = {name: Metric(name, each.text, each.kind) for name, each in self._all.items()}
        for (name, suffix, *values), number in self._tally.numbers().items():
            labels = dict(zip((*self._all[name].labels, "le"), values, strict=False))
            families[name].add_sample(name + suffix, labels, number)
        yield from families.values()

    def _add(
        self, kind: str, name: str, text: str, labels: tuple[str, ...], buckets: tuple[float, ...] = ()
    ) -> Instrument:
        name = f"{self._namespace}_{name}"
        self._all[name] = Instrument(self._tally, kind, name, text, labels, buckets)
        return self._all[name]


def _record(write: Callable[[Mapping[Key, float]], None], numbers: Mapping[Key, float]) -> None:
    try:
        write(numbers)
    except Exception:  # a metric is never worth a plan
        log.exception("a metric was not recorded")
