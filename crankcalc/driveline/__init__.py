"""Shaft-line physics: plain functions on frozen dataclasses and arrays, in SI."""
