"""Text and data files are read here into plain values, with their units and lines."""
