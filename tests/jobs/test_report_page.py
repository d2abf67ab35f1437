"""What the report's page says of where watersheds lie, and how it lets them be compared."""

import re
from pathlib import Path

import pytest
from downslope.pages import report
from support.files import box, columns, vectors, xy
from support.terrains import P, V


def page_of(result):
    return Path(result["OUTPUT"]).read_text(encoding="utf-8")


def first_table(page):
    rows = re.findall(r"<tr>(.*?)</tr>", page[: page.index("</table>")])[1:]
    return [[re.sub("<.*?>", "", cell) for cell in re.findall(r"<td.*?</td>", row)] for row in rows]


def test_it_opens_with_a_map_and_names_the_smallest_watershed_round_each(run, raster):
    shapes = box(4, 4, 6, 6), box(0, 0, 12, 12), box(2, 2, 9, 9), box(10, 10, 19, 19)
    polygons = vectors("Polygon", *shapes, names=["inner", "outer", "<middle>", "astride"])
    page = page_of(run("watershedreport", raster(P), WATERSHEDS=polygons, ZONE_FIELD="name", METHODS=["D8"]))
    assert page.index("<image") < page.index("<table")
    assert [row[2] for row in first_table(page)] == ["&lt;middle&gt;", "", "outer", ""]
    comparison = page[: page.index("<section")]
    assert comparison.count("<figure") == comparison.count('class="legend"') == 4


def test_mean_slope_drainage_density_and_the_methods_paragraph(run, raster):
    outlet = vectors("Point", f"Point({xy(10, 5)})")
    result = run("watershedreport", raster(V), OUTLETS=outlet, THRESHOLD_KM2=0.001, POLYGONS="memory:")
    # The valley's eleven cells drain 1,000 m² or more, and its sides less.
    assert columns(result["POLYGONS"])["drainage_density"] == pytest.approx([0.1 / 0.0121])
    assert "has cells of 10 m." in page_of(result)
    assert "drain at least 1,000 m²" in page_of(result)
    plane = vectors("Polygon", box(3, 3, 12, 12))
    result = run("watershedreport", raster(P), WATERSHEDS=plane, CELL_SIZE=20, POLYGONS="memory:")
    assert columns(result["POLYGONS"])["mean_slope"] == pytest.approx([0.1])
    assert "resampled to cells of 20 m." in page_of(result)


def test_all_maps_share_one_colour_scale(run, raster, monkeypatch):
    scales = []
    monkeypatch.setattr(report, "wetness_map", lambda values, limits, *_: scales.append(limits) or "")
    polygons = vectors("Polygon", box(0, 0, 10, 10), box(0, 0, 4, 4))
    run("watershedreport", raster(V), WATERSHEDS=polygons, METHODS=["D8", "MFD"])
    assert (len(scales), len(set(scales))) == (4, 1)
