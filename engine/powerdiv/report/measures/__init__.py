"""This package reports the measures that belong to one design, such as κ for pairs.

Each design's module gives them as a report table, as the ending of the APA sentence, and as JSON keys.
"""
