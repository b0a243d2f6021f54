"""The physics of a shaft line is held here, as plain functions on frozen data and arrays, in SI."""
