"""Generated instance sets, and batches of runs over them."""

from gotplan.batch.generating import generate

__all__ = ["generate"]
