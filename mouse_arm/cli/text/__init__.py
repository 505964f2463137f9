"""Terminal output: tables, reports, progress and prompts."""
