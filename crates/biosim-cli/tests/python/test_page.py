"""The web page, in headless Chromium."""

import re

import numpy as np
import pytest
from browsing import button, choose_signal, drawn_beats
from playwright.sync_api import expect
from serving import serving


def test_a_condition_and_a_slider_change_the_trace_and_the_rate(page):
    with serving() as server:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(server.url)
        expect(page.locator("#link")).to_have_text("Live")
        choose_signal(page, "ECG")
        button(page, "Sinus bradycardia").click()
        expect(page.locator("#summary")).to_contain_text("slow", ignore_case=True)
        expect(page.locator("#metric-hr")).to_have_text("50")
        assert drawn_beats(page) == pytest.approx((1200, 1), rel=0.03)

        page.get_by_label("Amplitude").fill("140")
        page.get_by_label("Rate", exact=True).press("End")
        expect(page.locator("#metric-hr")).to_have_text("59")
        assert drawn_beats(page) == pytest.approx((1017, 1.4), rel=0.03)
        assert server.read_until("hr=59").endswith("amplitude=140 hr=59\n")

        server.type("set hr 40")
        expect(page.get_by_label("Rate", exact=True)).to_have_value("40")
        assert "null" not in " ".join(page.evaluate("drawn"))
        assert page.problems == [] and all(url.startswith(server.url) for url in asked)


def test_a_person_is_chosen_by_number_and_put_aside_again(page):
    with serving() as server:
        page.goto(server.url)
        choose_signal(page, "ECG")
        expect(page.locator("#metric-hr")).to_have_text("75")
        page.get_by_label("No.").fill("11")
        page.get_by_label("No.").press("Enter")
        server.read_until("subject=11")
        expect(page.locator("#metric-hr")).to_have_text(re.compile("^(8[5-9]|9[0-4])$"))
        button(page, "Someone else").click()
        expect(page.get_by_label("No.")).not_to_have_value("11")
        button(page, "Textbook").click()
        expect(page.locator("#metric-hr")).to_have_text("75")
        button(page, "Wave").click()
        expect(page.locator("#person")).to_be_hidden()
        assert page.problems == []


def test_a_finding_is_added_graded_and_removed(page):
    with serving() as server:
        page.goto(server.url)
        choose_signal(page, "ECG")
        expect(page.locator("#metric-qrs")).to_have_text("90")
        page.get_by_label("Add a finding").select_option(label="Hyperkalaemia")
        page.get_by_label("Severity of Hyperkalaemia").fill("72")
        expect(page.locator("#metric-qrs")).to_have_text("150")
        page.get_by_label("Add a finding").select_option(label="Hypokalaemia")
        expect(page.locator("#toast")).to_contain_text("cannot coexist")
        page.get_by_label("Add a finding").select_option(label="Myocardial infarction")
        page.get_by_label("Infarct stage").select_option("old")
        server.read_until("infarct=50/inferior/old")
        button(page, "Remove Hyperkalaemia").click()
        # The infarct that is left widens the QRS by a twentieth.
        expect(page.locator("#metric-qrs")).to_have_text("95")
        assert page.problems == []


def test_every_signal_shows_on_a_phone_without_scrolling_sideways(page):
    page.set_viewport_size({"width": 360, "height": 740})
    with serving() as server:
        page.goto(server.url)
        expect(page.locator("#link")).to_have_text("Live")
        for tab in page.locator("#signals button").all():
            tab.click()
            expect(tab).to_have_attribute("aria-pressed", "true")
            expect(page.locator("#large-numbers dd").first).not_to_have_text("--")
            page.get_by_label("Prepare first").uncheck()
            page.locator("#conditions button").last.click()
            expect(page.locator("#conditions button").last).to_have_attribute(
                "aria-pressed", "true"
            )
            assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.problems == []


def test_calipers_and_downloads_are_true_of_the_signal(page):
    with serving() as server:
        page.goto(server.url)
        server.type("start ecg")
        expect(page.locator("#metric-hr")).to_have_text("75")
        page.wait_for_timeout(2500)
        page.keyboard.press("f")
        with page.expect_download() as saved:
            button(page, "CSV").click()
        assert saved.value.suggested_filename == "biosim-ecg-normal.csv"
        table = np.genfromtxt(saved.value.path(), delimiter=",", names=True)
        peaks = np.flatnonzero(table["II_mV"] == table["II_mV"].max())
        assert table["II_mV"].max() == pytest.approx(1, abs=0.002)
        assert table["time_s"][peaks[-1]] - 0.8 in map(pytest.approx, table["time_s"][peaks])

        left = max(0, len(table) - 1600)
        page.get_by_label("Caliper A").fill(str(peaks[-1] - 320 - left))
        page.get_by_label("Caliper B").fill(str(peaks[-1] - left))
        expect(page.locator("#measurement")).to_have_text("800 ms · 75.0 a minute · Δ 0 mV")
        page.wait_for_function("() => drawn.includes('800 ms')")
        page.locator("#window").select_option("1")
        expect(page.locator("#measurement")).to_contain_text("800 ms")
        with page.expect_download() as saved:
            button(page, "PNG").click()
        assert saved.value.path().read_bytes().startswith(b"\x89PNG") and page.problems == []


def test_it_watches_under_a_pin_and_comes_back_after_a_restart(page):
    with serving("--pin", "2468") as server:
        page.goto(server.url)
        expect(page.locator("#metric-spo2")).to_have_text("98")
        expect(button(page, "Play")).to_be_hidden()
        page.locator("#pin").fill("2468")
        page.keyboard.press("Enter")
        expect(button(page, "Play")).to_be_enabled()
    expect(page.locator("#notice")).to_have_text("Disconnected. Trying again…")
    expect(page.locator("#metric-spo2")).to_have_text("--")
    with serving("--pin", "2468", port=server.port):
        choose_signal(page, "EMG")
        expect(page.locator("#metric-excitation")).to_have_text("35")


def test_text_that_comes_back_in_an_error_stays_text(page):
    with serving() as server:
        page.goto(server.url)
        choose_signal(page, "EMG")
        expect(page.locator("#output option")).to_have_count(2)
        page.locator("#output").evaluate("select => select.add(new Option('<img src=x>'))")
        expect(page.locator("#output")).to_be_hidden()
        page.locator("#output").select_option("<img src=x>", force=True)
        expect(page.locator("#toast")).to_contain_text("emg has no output '<img src=x>'")
        assert page.locator("img").count() == 0 and page.problems == []
