"""This module lets `python -m crankcalc` run the command."""

from crankcalc.cli.main import main

if __name__ == "__main__":
    main()
