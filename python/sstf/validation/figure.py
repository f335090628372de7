"""One published figure beside ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A row of the validation report.

    ``tolerance`` is the largest absolute difference that passes, in the figure's own unit. ``None``
    marks a figure that is only shown side by side, with no pass mark.
    """

    section: str
    name: str
    source: str
    published: float
    ours: float
    tolerance: float | None = None
    note: str = ""

    @property
    def passed(self) -> bool | None:
        """Whether ours is within the tolerance (a NaN is not); ``None`` without a tolerance.

        Two funds that are never depleted agree.
        """
        if self.tolerance is None:
            return None
        return bool(
            self.ours == self.published or abs(self.ours - self.published) <= self.tolerance
        )
