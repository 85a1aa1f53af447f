"""The Krylov methods that are not in the paper, and the smooth modes."""
