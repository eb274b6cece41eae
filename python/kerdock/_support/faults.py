"""The error for a result that has failed our own check."""


class OwnFaultError(RuntimeError):
    """Its argument says how and where the result differs from the input."""

    def __str__(self) -> str:
        return (
            f"kerdock's check of its own result has failed: {self.args[0]}. The fault is ours and "
            "not your program's, and nothing was written. Please report it with that program."
        )
