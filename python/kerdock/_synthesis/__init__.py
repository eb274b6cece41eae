"""What the core reads to make a circuit: gates, coupling maps and options."""
