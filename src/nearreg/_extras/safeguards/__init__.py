"""What the defaults add to a method, from outside: the noise floor, a second opinion, checks."""
