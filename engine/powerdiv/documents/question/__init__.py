"""This package handles the question that is asked of a table: its design, scores, shares and direction of H₁.

It turns those settings into the engine's inputs, and keeps them with their categories when the table changes.
"""
