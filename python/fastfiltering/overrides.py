"""Puts faster subclasses in the place of ITK's own filters, through its object factory."""

import contextlib
import importlib
import sys

_ITK_CORE = "itk._ITKCommonPython"  # holds the list of factories


class _Switch:
    """Registers the factory as soon as ITK has loaded its core.

    To learn of that, it joins the import system as a finder that finds nothing. The module of a filter is always
    imported after the core, so the factory is in place before the first filter is made.
    """

    def __init__(self) -> None:
        self.wanted = False
        self._applied = False

    def turn(self, on: bool) -> None:
        self.wanted = on
        self.find_spec()
        if self._applied != on and self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def find_spec(self, *_: object) -> None:
        if self._applied != self.wanted and hasattr(sys.modules.get(_ITK_CORE), "_C_API"):
            self._applied = self.wanted  # first, as the import comes back here
            importlib.import_module("fastfiltering._overrides").set_registered(self.wanted)


_switch = _Switch()


def accelerate() -> contextlib.AbstractContextManager[object]:
    """Speeds up ITK's own morphology, medians, Gaussians and convolutions, and leaves their results as they are.

    It applies to the filters that are made from now on, in all threads. In a `with` statement it is undone at the end.
    It loads nothing of ITK by itself. With FASTFILTERING_VERBOSE=1 in the environment, each filter says on stderr
    whether it was replaced, and if not, why.
    """
    undo = contextlib.ExitStack()
    undo.callback(_switch.turn, _switch.wanted)
    _switch.turn(True)
    return undo
