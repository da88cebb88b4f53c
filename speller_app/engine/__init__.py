"""The one engine: it runs trials, whatever the device, the paradigm or the purpose."""
