"""The tests: numba kernels, calibration and the registry. Private."""
