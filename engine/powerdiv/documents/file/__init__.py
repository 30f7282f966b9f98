"""This package reads and writes .powerdiv files, including those in older versions of the format."""
