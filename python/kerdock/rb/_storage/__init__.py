"""An experiment as a directory."""
