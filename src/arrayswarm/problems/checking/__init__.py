"""One finished design: its metrics, its requirements, its warnings and its errors."""
