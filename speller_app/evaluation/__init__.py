"""Compares methods offline, through the same signal path as live spelling."""
