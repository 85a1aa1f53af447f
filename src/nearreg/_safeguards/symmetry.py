"""Whether K gives its transpose away.

A symmetric K is its own transpose. With J the reversal of a vector, a *persymmetric* K has
Kᵀ = JKJ. Every Toeplitz matrix is persymmetric, and so is the convolution of a raveled image
that is padded with zeros or wrapped around.
(Pestana and Wathen, "A preconditioned MINRES method for nonsymmetric Toeplitz matrices", 2014.)
"""

import numpy as np

from nearreg._kernel import Kernel
from nearreg.core.vectors import Array, norm

# So many random vectors measure how far K is from either, to about a fifth.
_PROBES = 6
_TIE = 1e-10


def nearest(probes: Array, images: Array) -> tuple[str, float]:
    """The symmetry that K comes closer to, and its relative distance from it, about 1 if far.

    The rows of `probes` are random unit vectors, and those of `images` their products with K. K is
    symmetric if uᵀKv = vᵀKu for each pair, and persymmetric if JK is symmetric.
    """
    count, n = probes.shape
    if images.shape != probes.shape or not images.any():
        return "symmetric", np.inf
    unit = images / norm(images)
    # What the differences come to if uᵀKv and vᵀKu are unrelated.
    unrelated = (2 * (count - 1) / n) ** 0.5
    products = {"symmetric": probes @ unit.T, "persymmetric": probes[:, ::-1] @ unit.T}
    distances = {name: norm(own - own.T) / unrelated for name, own in products.items()}
    # If K has both symmetries, rounding must not decide which one is named.
    is_clearly_nearer = distances["persymmetric"] < distances["symmetric"] - _TIE
    name = "persymmetric" if is_clearly_nearer else "symmetric"
    return name, distances[name]


def measured(K: Kernel) -> tuple[str, float]:
    """From products of its own, and without the weights."""
    plain = K.weighted(None)
    probes = np.random.default_rng(1).standard_normal((_PROBES, K.shape[1])) / K.shape[1] ** 0.5
    images = np.array([plain.apply(probe)[0].copy() for probe in probes])
    K.products += plain.products
    return nearest(probes, images)
