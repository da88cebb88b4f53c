class FileError(ValueError):
    """A file cannot be read or written. The message names the file, the cause and the remedy."""


class ProfileError(ValueError):
    """A user or a model does not exist, or cannot have that name."""
