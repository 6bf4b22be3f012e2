#!/usr/bin/env python
"""Django's command line. It starts the embedded servers if the command finds none running."""

import sys

if __name__ == "__main__":
    try:
        from railcast.management import manage
    except ImportError as error:
        sys.exit(f"{error}. Run `make install`, and then `.venv/bin/python manage.py`.")
    manage(sys.argv)
