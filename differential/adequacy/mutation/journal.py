"""What a run has found so far, kept on disk so that it can be resumed."""

import hashlib
import json
from typing import Any

from mutation.fault import Files
from mutation.workshop import BUILD


class Journal:
    """A line for each finding. It is void once any file of the project has changed."""

    def __init__(self, files: Files, resume: bool) -> None:
        digest = hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()
        self.path = BUILD / f"journal-{digest[:16]}.jsonl"
        BUILD.mkdir(parents=True, exist_ok=True)
        lines = self.path.read_text().splitlines() if resume and self.path.exists() else []
        self.findings: dict[str, Any] = dict(json.loads(line) for line in lines)
        self.path.write_text("".join(f"{line}\n" for line in lines))

    def add(self, subject: str, finding: Any) -> None:
        self.findings[subject] = finding
        with self.path.open("a") as file:
            file.write(json.dumps([subject, finding]) + "\n")
