"""Helpers for the tests. The solvers here share no code with crankcalc."""
