"""This package draws the charts.

A chart is described as plain data, and matplotlib renders it on a worker thread. Qt then paints the marks that must
follow a slider over the finished picture.
"""
