"""What can be wrong with a file."""


class UnreadableError(Exception):
    """A problem in a file, to which `read_groups` adds the file's name."""


class DoubtfulFileWarning(UserWarning):
    """A file that was read, but probably not as meant. The message names the option to pass."""
