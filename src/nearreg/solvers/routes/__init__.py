"""The routes to the Tikhonov solution. Each gives a `Path`; `tikhonov` picks the cheapest."""
