"""When each sample of a live headset was really taken."""
