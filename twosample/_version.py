"""Apart from the package's root, so that any module may import it without importing the rest."""

__version__ = "0.1.0"
