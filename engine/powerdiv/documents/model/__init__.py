"""The frozen classes that a document is made of."""
