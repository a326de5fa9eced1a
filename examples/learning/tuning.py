"""The search for hyperparameters that every method gets alike."""

import itertools
from typing import Callable

Setting = dict[str, float]


def grid(**values: list[float]) -> list[Setting]:
    return [dict(zip(values, chosen)) for chosen in itertools.product(*values.values())]


def ranked(settings: list[Setting], score: Callable[[Setting], float]) -> list[Setting]:
    """Return the settings with the lowest score first."""
    return sorted(settings, key=score)


def spell(setting: Setting) -> str:
    return ", ".join(f"{name} {value:g}" for name, value in setting.items())
