"""The book's numerical exercises, with answers that students can check in their notebook."""

import pkgutil
from functools import cache
from importlib import import_module

from cocolib._inputs import check_choice, check_integer
from cocolib.exercises._exercise import Exercise, Reply, Task

__all__ = ["Reply", "Task", "exercise"]


@cache
def _registry() -> dict[str, Exercise]:
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]
    modules = [import_module(f"{__name__}.{name}") for name in names]
    return {entry.name: entry for module in modules for entry in module.EXERCISES}


def exercise(name: str, seed: int | None = None) -> Task:
    """Return an exercise with its published numbers, or with other numbers chosen by ``seed``."""
    check_choice("exercise", name, _registry())
    return _registry()[name].draw(None if seed is None else check_integer("seed", seed))
