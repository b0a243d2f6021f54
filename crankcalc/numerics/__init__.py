"""Numerical methods that know nothing of engines: peaks, roots and periodic signals."""
