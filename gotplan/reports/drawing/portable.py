"""A figure that shows in any notebook, and whose PDF a publisher accepts."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure


class PortableFigure(Figure):
    """A notebook learns to show figures only when pyplot makes one, which ours never ask it to."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with saving():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


class PortableAxes(Axes):
    """What a plotting function returns, if it made the figure itself."""

    def _repr_png_(self) -> bytes:
        return cast(PortableFigure, self.figure)._repr_png_()


@contextmanager
def saving() -> Iterator[None]:
    """Embed fonts as TrueType, since publishers refuse matplotlib's default of Type 3."""
    with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}), warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box; a warning for each would flood the screen.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield
