"""The tables and the result that every command returns."""
