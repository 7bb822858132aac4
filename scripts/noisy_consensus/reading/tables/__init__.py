"""Delimited text and other tables: their cells, their header, and what their columns hold."""
