"""Generated instance sets, and batches of runs over them."""
