"""The `arrayswarm` command."""
