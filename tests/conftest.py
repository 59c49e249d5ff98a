from hypothesis import HealthCheck, settings

# Seeded, and never timed: speed belongs to the benchmarks.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
