"""Regularization matrices as operators, each with what the standard form needs of it."""

from nearreg.regularizers._divided import differences
from nearreg.regularizers._named import REGULARIZERS, nearest, regularizer
from nearreg.regularizers._regularizer import Regularizer

__all__ = ["REGULARIZERS", "Regularizer", "differences", "nearest", "regularizer"]
