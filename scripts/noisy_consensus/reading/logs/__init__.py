"""Logs of who was up, or in contact, and when. docs/how-to/replay.md describes their five layouts."""
