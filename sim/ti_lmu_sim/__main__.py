"""`python -m ti_lmu_sim` is the `ti-lmu-sim` command."""

import sys

from .cli import main

sys.exit(main())
