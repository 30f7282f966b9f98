"""This package puts results into words: the verdict, the APA sentence and explanations."""
