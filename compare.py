"""Compare methods over instances: the same as `gotplan compare`. See docs/batches.md."""

import sys

from gotplan.cli import main

if __name__ == "__main__":
    main(["compare", *sys.argv[1:]])
