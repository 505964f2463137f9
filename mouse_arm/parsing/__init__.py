"""Generic YAML and CSV parsing, with line numbers for error messages."""
