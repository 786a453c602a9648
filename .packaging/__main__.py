"""`python -m lumbung`, for when the `lumbung` command is not on the PATH."""

from .core.cli.main import main

raise SystemExit(main())
