"""This package writes report blocks as text, HTML, Word documents and spreadsheets.

The user's text is escaped here and nowhere else.
"""
