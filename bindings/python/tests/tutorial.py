"""The code of docs/python.md, which this prints."""

import os
import re
from pathlib import Path

PAGE = (Path(os.environ["SHOALSCAN_CHECKOUT"]) / "docs/python.md").read_text(encoding="utf-8")
# Each block of code, and the output that the page shows below it.
BLOCKS = re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", PAGE, re.DOTALL)

if __name__ == "__main__":
    print("\n".join(code for code, _ in BLOCKS))
