"""File formats, one module each. Nothing here is public: the `nearreg` command uses them."""

__all__: list[str] = []
