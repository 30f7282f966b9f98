"""The release number, read by the build and shown in reports."""

__version__ = "1.2.0"
