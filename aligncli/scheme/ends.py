"""Where an alignment may start and end."""

from typing import NamedTuple

FREE_ENDS = ("a-start", "a-end", "b-start", "b-end")


class Ends(NamedTuple):
    """The mode of an alignment. With `a_start`, residues at the start of A may overhang at no cost, and so on."""

    local: bool = False
    a_start: bool = False
    a_end: bool = False
    b_start: bool = False
    b_end: bool = False
    extend: bool = False  # the alignment starts at the first residues, and stops anywhere

    @property
    def stop_anywhere(self) -> bool:
        return self.local or self.extend

    @property
    def allow_empty(self) -> bool:
        return self.stop_anywhere or (self.a_start and self.b_end) or (self.b_start and self.a_end)

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name, free in zip(FREE_ENDS, self[1:5], strict=True) if free)

    @property
    def mode(self) -> str:
        """The name of the mode. Free ends that have no name of their own count as global."""
        if self.stop_anywhere:
            return "local" if self.local else "extend"
        return "semiglobal" if len(self.free) == 4 else "fit" if self.free == ("a-start", "a-end") else "global"
