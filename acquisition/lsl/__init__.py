"""Lab Streaming Layer: streams in, and outlets."""
