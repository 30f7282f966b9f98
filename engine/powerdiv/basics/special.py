"""This module stands in for `scipy.special`, and imports it only when one of its functions is first used.

Even `import scipy` would slow the window's start.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scipy import special
else:

    class _OnFirstUse:
        def __getattr__(self, name: str) -> object:
            function = vars(self)[name] = getattr(importlib.import_module("scipy.special"), name)
            return function

    special = _OnFirstUse()

__all__ = ["special"]
