"""Speed beside the peers. Each figure is a ratio of two things measured in one run."""
