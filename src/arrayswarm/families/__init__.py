"""The problem classes that users give keywords to, and the files that hold those keywords."""
