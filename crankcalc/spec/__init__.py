"""The engine file: from text to a checked machine in SI."""
