"""The exported PyTorch optimizer, with no file in between."""

import hashlib
import sys
import types
from typing import Any

from ._commands import optimize


def optimizer(method: Any = None, **flags: Any) -> Any:
    """Return the torch.optim.Optimizer class of a method. The keywords are those of optimize.

    >>> Adam = optimizer("c-adam", network=True)  # doctest: +SKIP
    """
    source = optimize(method=method, format="torch", **flags)
    name = "bchcalc_optimizer_" + hashlib.sha256(source.encode()).hexdigest()[:12]
    if name not in sys.modules:  # pickle finds a class by its module
        module = types.ModuleType(name)
        exec(compile(source, name, "exec"), module.__dict__)
        sys.modules[name] = module
    return sys.modules[name].Contact
