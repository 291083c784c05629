"""What a real array adds: coupling, embedded patterns, a scan range and a band."""
