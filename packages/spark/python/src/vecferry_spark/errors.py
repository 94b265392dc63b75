class VecferryError(RuntimeError):
    """A failure that the worker reported. `code` is one of vecferry's error codes, such as `not_found`."""

    def __init__(self, message: str, code: str = "internal") -> None:
        super().__init__(message)
        self.code = code
        # Spark passes on only the text of a task's traceback, in which Python 3.11 and later print this.
        self.__notes__ = [f"[{code}]"]


class OptionError(VecferryError, ValueError):
    """A missing or wrong option."""
