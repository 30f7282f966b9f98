"""This package works out tests step by step, as a textbook does."""
