"""The exchange with other libraries, and with users' devices."""
