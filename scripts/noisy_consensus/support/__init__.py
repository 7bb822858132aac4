"""What every folder uses: errors, checks on numbers, progress, RAM and threads, and files written whole."""
