"""Reads the faults that are written out in faults/*.toml."""

import posixpath
import tomllib

from mutation.fault import Broken, Fault, Files

FOLDER = "differential/adequacy/faults"


def planted_faults(files: Files) -> list[Fault]:
    """Each replaces `old`, which must stand once in `file`, a path relative to optimized/src."""
    faults, complaints = [], []
    for table in (name for name in files if name.startswith(FOLDER) and name.endswith(".toml")):
        for name, fields in tomllib.loads(files[table].decode()).items():
            file, old, new = fields.pop("file"), fields.pop("old").encode(), fields.pop("new")
            path = posixpath.normpath(f"optimized/src/{file}")
            count = files.get(path, b"").count(old)
            if count != 1 or old == new.encode():
                complaints.append(f"'{name}' no longer applies: {file} has its text {count} times")
                continue
            start = files[path].index(old)
            faults.append(Fault(name, path, start, start + len(old), new.encode(), file, **fields))
    if complaints:
        raise Broken("\n".join([*complaints, f"Bring them up to date in {FOLDER}."]))
    return faults
