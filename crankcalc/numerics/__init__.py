"""These numerical methods know nothing of engines: peaks, roots and periodic signals."""
