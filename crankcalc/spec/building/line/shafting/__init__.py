"""From a shaft line's bearings to its beams and its axial model, with what cannot be judged."""
