"""Kill runs at random moments, and resume them: python -m benchmarks.kills [KILLS]"""

import sys
import tempfile
from pathlib import Path

from tests.kills import kill_and_resume

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(kill_and_resume(Path(folder), int(sys.argv[1]) if sys.argv[1:] else 100, seed=2))
