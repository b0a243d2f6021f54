"""The keys of the engine file, as pydantic models."""
