"""One module an export format. The table in `calibration_sessions.export` picks among them."""
