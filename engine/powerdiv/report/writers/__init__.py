"""Writers that turn report blocks into text, HTML, Word and spreadsheets. They alone escape the user's text."""
