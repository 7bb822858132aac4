"""The network type, the families, and positions for drawing."""
