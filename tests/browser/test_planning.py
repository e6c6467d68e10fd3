import io
import json

import docx
import pandas as pd

from tests.files import DATA, outside
from tests.making import cells, xlsx


def test_the_example_reaches_a_report_in_five_clicks(user):
    user.open().click("Load the Tanzania example").go("Select clusters").click("Draw the sample").go(
        "Documentation"
    )
    report = docx.Document(io.BytesIO(user.download("Word report")))
    assert "69 clusters are needed" in " ".join(p.text for p in report.paragraphs)


def test_real_wards_from_upload_to_documentation(user):
    user.open("sampling_frame").upload(outside("frames/tz_2012_wards.csv"))
    user.choose("Or a published", "Tanzania, UN").type("Exclude below", 15).sees(
        "3,048 eligible clusters and 41,401,596"
    )
    user.go("Clusters needed").type("Deaths with a certificate", 11).sees(
        "You need 76 clusters", "Budget for 8,685"
    )
    user.go("Select clusters").type("Clusters to draw", 100).choose("Strata", "region", "ward_type").click(
        "Draw the sample"
    )
    user.sees("can never be selected").click("Give everyone a chance")
    assert "can never be selected" not in user.text()
    sample = pd.read_csv(io.BytesIO(user.download("Sample (CSV)")))
    assert sample.id.nunique() == 100 and round(sample.weight @ sample.population) == 41_401_596
    user.tab("Map").upload(outside("frames/tz_2012_wards.geojson.gz"), "Boundaries").sees("Map of the frame")
    assert user.main.locator(".js-plotly-plot .point").count() >= 100
    text = user.go("Documentation").download("Text").decode()
    assert all(
        fact in text
        for fact in ("100 clusters", "region, ward_type", "6.351", "UN Population Division", "3,048")
    )


def test_a_saved_plan_gives_identical_results_in_a_new_session(new_user, tmp_path):
    first = new_user().open().click("Load the Tanzania example").type("Country", "Tanzanie")
    first.go("Detectable change").type("Number of clusters", 110).go("Select clusters").click(
        "Draw the sample"
    )
    first.tab("Grow").type("New total", 130).click("Add clusters").sees("130 clusters drawn").go(
        "Documentation"
    ).sees("Unsaved changes")
    (tmp_path / "plan.json").write_bytes(first.download("Save plan"))
    assert "Unsaved changes" not in first.text()
    second = new_user().open().upload(tmp_path / "plan.json", "Open a saved plan").sees("matches its record")
    (tmp_path / "broken.json").write_bytes((tmp_path / "plan.json").read_bytes()[:5000])
    second.upload(tmp_path / "broken.json", "Open a saved plan").sees("current work is unchanged").go(
        "Documentation"
    )
    for label in ("Sample (CSV)", "Text"):
        assert first.download(label) == second.download(label)
    assert cells(first.download("Excel workbook")) == cells(second.download("Excel workbook"))


def test_an_edited_plan_is_caught_and_unsaved_work_comes_back(user, tmp_path):
    plan = json.loads((DATA / "plan_v1.json").read_bytes())
    plan["record"]["selected"][0]["id"] = "S9999"
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    user.open().type("Country", "Ghana").upload(tmp_path / "plan.json", "Open a saved plan").sees(
        "does NOT match", "S9999"
    )
    user.click("Undo")
    assert user.main.get_by_role("textbox", name="Country").input_value() == "Ghana"


def test_bad_input_replaces_the_result_and_inputs_carry_over(user):
    user.open("clusters_needed").type("Mean population", 15650).type("Crude death rate", 6.351).type(
        "Deaths with a certificate", 11
    )
    user.type("Change to detect", 42.3).sees("You need 104 clusters")
    for value, message in ((100, "no death is left"), ("", "Enter a number for")):
        user.type("Deaths missed", value).sees(message)
        assert "You need" not in user.text()
    user.type("Deaths missed", 10).go("Detectable change").type("Number of clusters", 9).sees(
        "Too few clusters"
    )
    user.go("Clusters needed").sees("You need 104 clusters", "The plan follows mode 2")


def test_a_draw_is_never_silently_replaced(user):
    user.open("select_clusters").click("Load the Tanzania example").click("Draw the sample")
    sample = user.download("Sample (CSV)")
    user.type("Clusters to draw", 80).sees("out of date")
    assert "Sample (CSV)" not in user.text()
    assert user.click("Keep the earlier sample").download("Sample (CSV)") == sample
    assert user.click("Draw again with a new seed").download("Sample (CSV)") != sample


def test_the_frame_page_asks_and_offers_remedies(user):
    rows = (
        "Region,Ward,Pop 2010,Pop "
        "2020\nN,North,5000,6600\nN,A,900,1100\nN,B,1900,2300\nn,C,2200,3200\nS,D,4000,4100\nS,E,5000,5410\n"
    )
    user.open("sampling_frame").type("Or paste", rows).click("Use these rows").sees("Which column holds")
    user.choose("Population", "Pop 2020").sees("Possible totals").click("Drop these rows").click(
        "Merge the spellings"
    )
    user.sees("5 eligible clusters and 16,110 people", "6 rows read = 5 used + 1 set aside")
    user.tab("Rows").choose("Drop rows by", "Region").choose("Drop where", "S").sees(
        "3 eligible clusters and 6,600"
    )
    user.tab("Prepare").press("Project the population").type("Census year", 2020).type(
        "Target year", 2030
    ).type("Growth a year", 2)
    user.sees("8,061 people").tab("Summary")
    assert len(pd.read_csv(io.BytesIO(user.download("Prepared frame")))) == 3


def test_names_stay_text_on_the_pages(user):
    names = [
        "<b>x</b>",
        "![](http://127.0.0.1:9/x.png)",
        "www.example.org :smile: $x$ a@example.org",
        "[a](b) **c** :material/home:",
    ]
    rows = "name,region,population,lat,lon\n" + "".join(
        f"{name},{name},{1100 + 37 * n},{n},{n}\n" for n, name in enumerate(names)
    )
    user.open("sampling_frame").type("Or paste", rows).click("Use these rows").go("Select clusters").type(
        "Clusters to draw", 1
    )
    user.choose("Strata", "region").click("Draw the sample").tab("By stratum")
    assert all(name in user.text() for name in names)
    assert user.main.locator("img, b, .katex, a[href*=example], svg a").count() == 0


def test_checking_the_design(user):
    user.open("check_design").click("Load the Tanzania example").click("Run the simulation").sees(
        "Yes. With 69 clusters"
    )
    user.tab("My causes").click("Load a synthetic").sees("HIV/AIDS fall by 22%")
    user.tab("Are k and MIS").click("Load the guidance").click("Use k = 0.192").sees(
        "The plan uses k = 0.192"
    )
    user.tab("Subgroups").choose("Areas that differ", "residence").fill_grid(9, 17).click(
        "Use this allocation"
    )
    user.tab("Cost").type("Per verbal autopsy", 20).type("Name the current", "cheap").click(
        "Keep as a scenario"
    ).sees("That costs")
    user.go("Select clusters").click("Draw the sample").go("Documentation").sees(
        "k was estimated from regional", "rural 9.0%; urban 17.0%"
    )


def test_the_examples_inputs_do_not_linger_unnoticed(user):
    user.open("sampling_frame").click("Load the Tanzania example").press("Change the file")
    user.type("Or paste", "name,population\nA,5200\nB,7100\n").click("Use these rows").sees(
        "example's inputs still apply"
    )
    user.click("Clear them").sees("2 eligible clusters", "Enter a crude death rate")
    assert "Tanzania" not in user.go("Documentation").text()


def test_choices_show_the_same_on_both_sizing_pages(user):
    user.open("clusters_needed").click("Load the Tanzania example").press("A rise").press(
        "Results for each sex"
    )
    user.go("Detectable change").type("Number of clusters", 58).sees("58 clusters can detect a rise of 50.0%")
    assert user.main.get_by_role("radio", name="A rise").is_checked()
    assert not user.main.get_by_role("checkbox", name="Results for each sex").is_checked()


def test_another_sheet_and_a_doubtful_decimal_mark(user, tmp_path):
    first = [["name", "population"], ["A", 5200], ["B", 7100], ["C", 900]]
    (tmp_path / "f.xlsx").write_bytes(
        xlsx(first, [["name", "population", "cdr"], ["D", "12.345", 6.5], ["E", "1.500", 7.5]])
    )
    user.open("sampling_frame").upload(tmp_path / "f.xlsx").sees("13,200 people", "could also be meant: S2")
    user.press("Change the file").choose("Sheet", "S2").sees("could mean 12345")
    user.press("rows. Change the file").choose("Decimal mark", "Comma").sees("13,845 people")


def test_growth_by_area_a_typed_allocation_and_a_map_of_points(user):
    rows = "name,region,population,lat,lon\n" + "".join(
        f"W{n},{'NS'[n % 2]},{5003 + 710 * n},{n - 8},{30 + n}\n" for n in range(8)
    )
    user.open("sampling_frame").type("Or paste", rows).click("Use these rows").tab("Prepare").press(
        "Project the population"
    )
    user.type("Census year", 2010).type("Target year", 2020).press("Typed by area").choose(
        "Areas", "region"
    ).fill_grid(0, 2)
    user.sees(f"{28532 + 31372 * 1.2214027582:,.0f} people").go("Select clusters").type(
        "Clusters to draw", 4
    ).choose("Strata", "region")
    user.press("Order, and clusters").choose("Include on purpose", "W0").choose(
        "Allocation", "Typed"
    ).fill_grid(3, 1).click("Draw the sample")
    sample = pd.read_csv(io.BytesIO(user.download("Sample (CSV)")))
    assert sample.stratum.tolist() == list("NNNS") and sample.loc[0, ["name", "basis"]].tolist() == [
        "W0",
        "on purpose",
    ]
    user.tab("Map").sees("Map of the frame").main.locator(".scatterlayer .point").nth(7).wait_for()


def test_a_zipped_shapefile_reports_what_does_not_match(user):
    user.open("sampling_frame").upload(outside("frames/sl_2020_codps.xlsx")).tab("Map")
    user.upload(outside("frames/sl_adm3_shapefile.zip"), "Boundaries").sees(
        "1 shape with no cluster in the frame", "Map of the frame"
    )
