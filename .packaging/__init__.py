"""The installed package's front door: `import lumbung` offers what `core` exports."""

from .core import *  # noqa: F403
from .core import __all__ as __all__
