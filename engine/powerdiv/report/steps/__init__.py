"""Tests worked out step by step, as a textbook does."""
