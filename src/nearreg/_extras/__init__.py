"""What we added to the paper's method, for users' own problems. Nothing here is public."""
