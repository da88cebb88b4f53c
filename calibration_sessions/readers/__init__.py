"""One module a file format. The table in `calibration_sessions.reading` picks among them."""
