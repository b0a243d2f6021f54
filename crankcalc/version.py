"""The version is written here alone, and the build reads it from this file."""

__version__ = "0.1.0"
