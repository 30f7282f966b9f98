"""Random tables under the null hypothesis, and the estimates that they give."""
