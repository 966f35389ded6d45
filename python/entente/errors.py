"""What Entente raises."""


class Error(Exception):
    """Any fault. `file`, `line` and `column` give its place, and are empty or 0 where that is not known."""

    def __init__(self, message: str, file: str = "", line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.file, self.line, self.column = file, line, column


class InputError(Error, ValueError):
    """The problem, a file or an option is at fault."""


class Unreachable(Error):
    """A node or a peer could not be reached, or was lost."""


class OutOfResources(Error):
    """Memory, threads or disk ran out."""


class Unfinished(Error):
    """A count, a listing or an explanation ended before its answer was certain."""


class InputWarning(UserWarning):
    """A file was read leniently. That can bear on the answer."""
