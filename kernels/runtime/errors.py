"""The two ways in which a kernel stops without a result."""


class InputError(ValueError):
    """The input cannot give a right answer. The message names the cause and the cure."""


class Cancelled(Exception):
    """The watcher asked for the work to stop."""
