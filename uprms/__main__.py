"""`python -m uprms`."""

from uprms.cli import main

if __name__ == "__main__":
    main()
