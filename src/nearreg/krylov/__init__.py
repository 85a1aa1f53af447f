"""Section 4: Krylov methods for A z ≈ c, and the discrepancy principle that stops them.

Read `discrepancy`, then `method`, then `rrgmres`. Nothing here is public: call `nearreg.solve`.
"""
