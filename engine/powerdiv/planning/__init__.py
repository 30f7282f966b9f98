"""Power, sample size and simulation studies."""
