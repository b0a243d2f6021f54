"""This package defines the outcomes, the judgement and the catalogue of criteria."""
