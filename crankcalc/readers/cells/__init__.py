"""The cell reader turns delimited text and workbooks into cells and numbers."""
