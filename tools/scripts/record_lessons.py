"""Add the present lessons to the versions that `copy --update` knows it may replace."""

import json

from expricing_lite.cli._copies import shipped_lessons
from expricing_lite.cli._versions import RECORD, fingerprint

if __name__ == "__main__":
    record = json.loads(RECORD.read_bytes())
    for name, path in shipped_lessons(solutions=True).items():
        version = " ".join(fingerprint(path.read_bytes()))
        if version not in record.setdefault(name, []):
            record[name].append(version)
            print(f"recorded {name}")
    RECORD.write_text(json.dumps(record, indent=1, sort_keys=True) + "\n", encoding="utf-8")
