"""Road km in a worker, which takes a large map's memory with it and can be stopped at once."""

from dataclasses import dataclass

from ...network.network import Network
from ...network.roads import Measured, Source, with_road_km
from ...text.messages import Message
from ..request import Progress
from . import child


@dataclass(frozen=True)
class RoadProgress(Progress):
    stage: Message | None = None


def in_percent(stage: Message, share: float) -> RoadProgress:
    return RoadProgress(int(100 * share), 100, stage=stage)


class _StopError(Exception):
    pass


def measure_roads(network: Network, source: Source) -> Measured | None:
    """None if it was stopped."""

    def report(stage: Message, share: float) -> None:
        if child.should_stop():
            raise _StopError
        child.report(in_percent(stage, share))

    try:
        return with_road_km(network, source, report)
    except _StopError:
        return None
