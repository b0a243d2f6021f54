"""The outcomes, the judgement that carries one, and the catalogue of criteria."""
