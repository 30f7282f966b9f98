"""This package holds the designs, each of which pairs a table with a null hypothesis and its expected counts.

Start with `design`, which has the base class and says how to add a design. `registry` chooses one for a table.
"""
