from hypothesis import HealthCheck, settings

# Seeded and quick. The first example of a test may compile a kernel, so there is no deadline.
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")
