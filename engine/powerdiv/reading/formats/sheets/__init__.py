"""This package reads the formats that hold several sheets or tables: workbooks and Word documents."""
