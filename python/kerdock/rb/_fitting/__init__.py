"""From results to an error rate."""
