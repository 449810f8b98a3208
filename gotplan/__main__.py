"""`python -m gotplan`."""

from gotplan.cli import main

if __name__ == "__main__":
    main()
