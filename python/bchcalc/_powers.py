"""A series whose powers come into SymPy one by one, as they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, SupportsIndex, Union


class Powers(list[Any]):
    """A list by the power of h. Large powers take SymPy far longer than the program, so each waits for its first use."""

    def __init__(self, items: Iterable[Any] = (), convert: Callable[[Any], Any] = lambda item: item) -> None:
        """SymPy copies a list by calling its type with the items alone."""
        self._waiting, self._convert = dict(enumerate(items)), convert
        super().__init__([None] * len(self._waiting))

    def _fill(self, powers: range) -> None:
        for power in powers:
            if power in self._waiting:
                super().__setitem__(power, self._convert(self._waiting[power]))
                del self._waiting[power]

    def __getitem__(self, place: Union[SupportsIndex, slice]) -> Any:
        chosen = range(len(self))[place]
        self._fill(chosen if isinstance(chosen, range) else range(chosen, chosen + 1))
        return super().__getitem__(place)

    def __iter__(self) -> Iterator[Any]:
        return (self[power] for power in range(len(self)))

    def __radd__(self, other: list[Any]) -> list[Any]:
        return other + self[:]

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[type, tuple[list[Any]]]:
        return list, (self[:],)


def on_the_whole(method: Callable[..., Any]) -> Callable[..., Any]:
    """Make a method of list convert all powers first, since it reads them directly."""

    def filled(*arguments: Any, **keywords: Any) -> Any:
        for argument in arguments:
            if isinstance(argument, Powers):
                argument._fill(range(len(argument)))
        return method(*arguments, **keywords)

    return filled


for name in """__add__ __contains__ __delitem__ __eq__ __ge__ __gt__ __imul__ __le__ __lt__ __mul__ __ne__ __repr__
        __reversed__ __rmul__ __setitem__ clear copy count index insert pop remove reverse sort""".split():
    setattr(Powers, name, on_the_whole(getattr(list, name)))
