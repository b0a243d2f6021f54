"""This package judges a whole machine against its criteria and its limits."""
