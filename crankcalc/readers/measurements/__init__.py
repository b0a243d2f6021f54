"""These modules read dyno sheets, order tracks, pulse times and wake surveys."""
