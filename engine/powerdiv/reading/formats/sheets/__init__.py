"""Formats that hold sheets: workbooks and Word documents."""
