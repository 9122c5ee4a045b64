"""`python -m twosample` is the command line."""

from twosample.cli import main

if __name__ == "__main__":
    main()
