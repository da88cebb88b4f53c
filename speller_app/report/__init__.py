"""The calibration report, which the window and the HTML file both show. It needs no Qt."""
