"""`python -m core` is the `lumbung` command in a checkout."""

from .cli.main import main

raise SystemExit(main())
