"""Krylov methods that are not in the paper. They share `nearreg.core.krylov` with RRGMRES."""
