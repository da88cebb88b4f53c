class DeviceError(RuntimeError):
    """A device cannot be reached or has failed. The message gives the cause and the remedy."""


class DeviceChoiceError(ValueError):
    """The device that was asked for is not one that can exist, such as an unknown board."""
