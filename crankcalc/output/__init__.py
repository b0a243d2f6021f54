"""This package writes any table as text, CSV, JSON or a workbook, and gives figures their tools."""
