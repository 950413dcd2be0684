"""Puts faster subclasses in the place of ITK's own filters, through its object factory."""

import contextlib
import importlib
import sys

_ITK_CORE = "itk._ITKCommonPython"  # holds the list of factories
_EXTENSION = "fastfiltering._overrides"


class _Switch:
    """Registers the factory as soon as ITK has loaded its core.

    To learn of that, it joins the import system as a finder that finds nothing. The module of a filter is always
    imported after the core, so the factory is in place before the first filter is made.
    """

    def __init__(self) -> None:
        self._holders: set[object] = set()
        self._registered = False

    def hold(self, holder: object) -> None:
        self._holders.add(holder)
        self.find_spec()
        if not self._registered and self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def release(self, holder: object) -> None:
        self._holders.remove(holder)
        self.find_spec()

    def find_spec(self, name: str = "", *_: object) -> None:
        is_stale = self._registered != bool(self._holders)
        if is_stale and name != _EXTENSION and hasattr(sys.modules.get(_ITK_CORE), "_C_API"):
            extension = importlib.import_module(_EXTENSION)
            self._registered = bool(self._holders)
            extension.set_registered(self._registered)


_switch = _Switch()


def accelerate() -> contextlib.AbstractContextManager[object]:
    """Speeds up ITK's own morphology, medians, Gaussians and convolutions, and leaves their results as they are.

    It applies to the filters that are made from now on, in all threads. In a `with` statement it is undone at the end.
    It loads nothing of ITK by itself. With FASTFILTERING_VERBOSE=1 in the environment, each filter says on stderr
    whether it was replaced, and if not, why.
    """
    undo = contextlib.ExitStack()
    undo.callback(_switch.release, undo)
    _switch.hold(undo)
    return undo
