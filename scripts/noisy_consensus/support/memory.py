"""The earlier name of `ram`, until its last importer has moved."""

import sys

from noisy_consensus.support import ram
from noisy_consensus.support.ram import *  # noqa: F403

sys.modules[__name__] = ram
