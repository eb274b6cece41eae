"""Files, text, arrays, tables and plots."""
