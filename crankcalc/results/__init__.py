"""This package defines the result that every command returns, and its tables."""
