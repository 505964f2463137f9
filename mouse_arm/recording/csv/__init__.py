"""Count logs: CSV files of the counts of surface sensors."""
