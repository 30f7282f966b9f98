"""Tables in, documents and reports out."""
