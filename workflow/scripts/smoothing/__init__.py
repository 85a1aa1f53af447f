"""Why the paper's solver loses accuracy, and the smoothed solver that does not."""
