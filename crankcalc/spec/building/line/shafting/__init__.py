"""These modules build a line's beams and its axial model, and list what they must leave out."""
