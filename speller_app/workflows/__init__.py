"""What users do: calibrate, spell and replay. Each is a blocking function over the engine."""
