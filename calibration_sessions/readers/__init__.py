"""One module a file format. `calibration_sessions.reading` holds the table that picks among them."""
