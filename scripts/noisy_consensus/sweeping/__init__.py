"""Several graphs against one or more options: what is swept, the work, and its table."""
