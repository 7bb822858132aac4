"""Errors, checks on numbers, progress, memory, and files written whole."""
