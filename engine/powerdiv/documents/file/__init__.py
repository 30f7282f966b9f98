"""The .powerdiv file format, and its older versions."""
