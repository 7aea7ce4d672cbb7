"""Let ``python -m cocolib`` stand in for the ``cocolib`` command."""

from cocolib.cli import main

if __name__ == "__main__":
    main(prog_name="cocolib")
