"""The steps of the torsion analysis: excitation, solving, resonances and assessment."""
