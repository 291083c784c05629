"""What the swarms share: ask and tell, particles, settings and ranking."""
