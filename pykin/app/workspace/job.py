"""One piece of long work on a map."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from pykin.arrays import Floats
from pykin.workspace.maps import USABLE, Map

Work = Iterator[Map | Floats | None]


@dataclass(eq=False)
class Job:
    """Long work that is done in steps. `question` is what it answers, and `result` the best answer so far."""

    question: Hashable
    steps: Work
    result: Map | Floats | None = None
    finished: bool = False
    stopped: bool = False
    spent: float = 0.0

    @property
    def running(self) -> bool:
        return not (self.finished or self.stopped)

    @property
    def usable(self) -> bool:
        return self.result.cells >= USABLE if isinstance(self.result, Map) else self.result is not None
