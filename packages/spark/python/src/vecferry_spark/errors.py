class VecferryError(RuntimeError):
    """A failure that the worker reported. `code` is one of vecferry's error codes, such as `not_found`."""

    def __init__(self, message: str, code: str = "internal") -> None:
        super().__init__(message)
        self.code = code


class OptionError(VecferryError, ValueError):
    """A missing or wrong option."""
