"""Reads Denavit-Hartenberg tables from CSV files."""
