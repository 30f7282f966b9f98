"""The plots of the Test page."""
