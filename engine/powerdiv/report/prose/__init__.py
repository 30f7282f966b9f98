"""Results in words: the verdict, the APA sentence and explanations."""
