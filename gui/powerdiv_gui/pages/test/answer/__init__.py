"""This package shows the Test page's conclusion and its tabs of details."""
