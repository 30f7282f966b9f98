"""This package holds a user's study as a document, and makes every change to it. It knows nothing of Qt.

`model` defines the frozen `Document`, with its data sources, analyses and settings, and `file` saves and loads it.
The counts of a table come either from `sheet`, which holds a table as it is typed and edits its rows, columns and
layers, or from `data`, which counts the cases of a raw data file. `question` turns a table and its settings into
the engine's inputs, and keeps scores, expected shares and the direction of H₁ with their categories when the table
changes.

The module `editing` joins these together, and is the place to start reading: each of its functions takes a document
and one action of the user's, and returns a new document.
"""
