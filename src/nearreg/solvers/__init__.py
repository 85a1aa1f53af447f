"""The solvers for a problem in standard form. Nothing here is public: call `nearreg.solve`."""

__all__: list[str] = []
