#!/usr/bin/env python
"""The same program as the `miniopac` command."""

from opac.cli import main

if __name__ == "__main__":
    main()
