class DecodingError(ValueError):
    """The data cannot give a model, or does not suit the model. The message says why."""
