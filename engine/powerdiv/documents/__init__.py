"""The table being typed, each page's settings, and the .powerdiv file."""
