"""What `read` says about a file."""


class Caution(str):
    """A note on a guess that could change a verdict, which therefore also gives a warning."""

    __slots__ = ()
