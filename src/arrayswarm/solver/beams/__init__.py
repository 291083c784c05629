"""The search for a beam table: one taper, and the phase codes that suit each beam best."""
