"""This package is PowerDiv's desktop window, built on Qt. The statistics are all in the `powerdiv` package."""
