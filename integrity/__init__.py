"""Whether the joint stands: Monte Carlo lives and the probability of failure."""
