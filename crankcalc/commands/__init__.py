"""What all commands share: declarations, options, the run, and the parallel map."""
