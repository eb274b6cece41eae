"""State tomography in the Kerdock bases."""
