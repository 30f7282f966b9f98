"""The conclusion on the Test page, and the tabs of details."""
