import os

# Tests run side by side, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The examples in the package's docstrings are run. To look for them here too, pytest would import, and so
# run, the programs that lie among the tests.
collect_ignore_glob = ["released/version_*"]
