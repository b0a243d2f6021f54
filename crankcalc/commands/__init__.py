"""All commands share these declarations, options and runs, and one parallel map."""
