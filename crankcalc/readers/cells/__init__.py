"""The cell reader turns delimited text and workbooks into tables.

Every table file takes the same steps. `files` opens it, `workbook` or `separators` cuts it into
cells, and `decimal_marks` says which number a cell holds. Two views are built on those steps:

- `numeric_view` gives a `NumericTable`: an array of up to a million rows of samples, with the
  headings above them. Traces, dyno sheets, wake surveys and measurements are read so.
- `written_view` gives a `WrittenTable`: every cell of a small table as it is written, for tables
  in which names and gaps have meaning, such as a maker's mass-elastic table.
"""
