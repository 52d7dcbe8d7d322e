"""The instructor's controls: what they may not destroy, and how they are reached."""

import re

import numpy as np
import pytest
from browsing import GREEN_TOPS, button, choose_signal, number, start_lesson, wait_for_number
from playwright.sync_api import expect
from serving import serving

SCREENS = [(1400, 820), (1024, 768), (768, 1024), (390, 800), (740, 330)]

# How many pixels of this colour each row of the canvas has, to the right of the captions.
ROWS_OF_COLOUR = """([red, green, blue]) => {
  const canvas = document.getElementById("trace"), {width, height} = canvas;
  const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
  const isIt = (at) => Math.hypot(data[at] - red, data[at + 1] - green, data[at + 2] - blue) < 45;
  const inRow = (y) => Array.from({length: width - 100}, (_, x) => 4 * (y * width + x + 100));
  return Array.from({length: height}, (_, y) => inRow(y).filter(isIt).length);
}"""


def typed(page, setting):
    return page.locator(f"#setting-{setting}-typed")


def test_no_stray_click_cures_an_arrest_or_ends_a_lesson(instructor, server):
    start_lesson(instructor, "pulseless-vt")
    instructor.locator("#next-step").dblclick()
    expect(instructor.locator("#step-name")).to_have_text("VT with a pulse")
    instructor.locator("#next-step").click()
    expect(instructor.locator("#step-name")).to_have_text("No pulse")
    button(instructor, "Bedside").click()
    for name in ["Reset", "Stop", "ECG", "Someone else", "End the scenario"]:
        button(instructor, name).click()
        expect(instructor.locator("#guard")).to_be_visible()
        instructor.keyboard.press("Enter")
    expect(instructor.locator("#alarm")).to_contain_text("No arterial pulse")
    expect(instructor.locator("#step-name")).to_have_text("No pulse")
    assert server.status()["condition"] == "vt"
    button(instructor, "Stop").click()
    button(instructor, "Do it").click()
    expect(instructor.locator("#link")).to_have_text("Stopped")


def test_changes_are_searched_for_prepared_and_then_applied(instructor, server):
    server.type("set spo2 91")
    instructor.get_by_label("Rate", exact=True).fill("90")
    instructor.locator("#search").fill("atr fib")
    found = ["Atrial fibrillation", "Paroxysmal atrial fibrillation"]
    expect(instructor.locator("#conditions button:visible")).to_have_text(found)
    button(instructor, "Atrial fibrillation").click()
    instructor.get_by_label("Systolic").fill("180")
    instructor.locator("#add-finding").select_option("lbbb")
    pending = "Atrial fibrillation, hr 90, systolic 180, Left bundle branch block on"
    expect(instructor.locator("#pending")).to_have_text(pending)
    expect(typed(instructor, "diastolic")).to_have_value("")
    assert server.status()["condition"] == "normal"
    button(instructor, "Apply").click()
    assert "spo2=91 hr=90 systolic=180" in server.read_until("bedside afib")
    # A setting that follows the others shows what it has come to.
    expect(typed(instructor, "diastolic")).to_have_value(re.compile("^1[01]"))

    for start in ["Healthy", "Start"]:
        instructor.get_by_label("Systolic").fill("70")
        expect(instructor.locator("#prepared")).to_be_visible()
        button(instructor, start).click()
        expect(instructor.locator("#prepared")).to_be_hidden()
        wait_for_number(instructor, "systolic", 118, 140)


def test_a_frozen_strip_and_the_time_base_outlast_a_reconnection(page):
    with serving() as server:
        page.goto(server.url + "student")
        expect(page.locator("#notice")).to_contain_text("Waiting for a signal")
        server.type("start ecg")
        page.locator("#window").wait_for()
        expect(number(page, "hr")).to_have_text("75")
        page.locator("#window").select_option("2")
        page.wait_for_timeout(2500)
        button(page, "Freeze").click()
        page.get_by_label("Caliper A").fill("40")
        page.wait_for_timeout(300)
        before = page.locator("#measurement").inner_text(), page.evaluate(GREEN_TOPS)
    expect(page.locator("#link")).to_have_text("Disconnected")
    with serving(port=server.port) as server:
        expect(page.locator("#link")).to_have_text("Stopped")
        assert server.status()["signal"] is None
        server.type("start ecg")
        expect(number(page, "hr")).to_have_text("75")
        assert (page.locator("#measurement").inner_text(), page.evaluate(GREEN_TOPS)) == before
        expect(page.locator("#window")).to_have_value("2")


def test_the_last_minute_outlasts_a_dropped_socket_and_its_table_names_each_rhythm(page, server):
    page.add_init_script(
        "window.WebSocket = class extends WebSocket { x = (window.socket = this) }"
    )
    page.goto(server.url)
    choose_signal(page, "ECG")
    page.wait_for_timeout(2000)
    page.evaluate("socket.close()")
    expect(page.locator("#link")).to_have_text("Disconnected")
    button(page, "Sinus bradycardia").click()
    expect(number(page, "hr")).to_have_text("50")
    with page.expect_download() as saved:
        button(page, "CSV").click()
    assert saved.value.suggested_filename == "biosim-ecg.csv"
    rows = [line.split(",") for line in saved.value.path().read_text().splitlines()]
    named = [(time, name) for time, _, name in rows if name]
    assert [name for _, name in named] == ["condition", "ecg-normal", "ecg-bradycardia"]
    assert float(named[2][0]) > 2 and any(mv == "" for _, mv, _ in rows)


def test_a_waves_frequency_is_typed_and_read_in_full(instructor):
    choose_signal(instructor, "Wave")
    for hz in ["0.05", "1.25", "50", "149.5"]:
        instructor.get_by_label("Frequency", exact=True).focus()
        instructor.keyboard.type(hz + "\n")
        expect(number(instructor, "frequency")).to_have_text(f"{float(hz):.2f}")
    figure, column = [
        instructor.locator(s).bounding_box() for s in ("#metric-frequency", "#numbers")
    ]
    assert column["x"] < figure["x"] < column["x"] + column["width"] - figure["width"]
    expect(instructor.locator("#small-numbers dt:visible")).to_have_text(["HeightmV"])
    expect(button(instructor, "QRS")).to_be_visible()
    choose_signal(instructor, "PPG")
    expect(button(instructor, "Low SpO₂")).to_be_visible()


def test_a_pacers_current_is_typed(instructor, server):
    button(instructor, "Pace").click()
    instructor.locator("#pacer-current").fill("72")
    instructor.keyboard.press("Enter")
    server.read_until("pacer-current=72")


@pytest.mark.parametrize("signal, colour", [("ppg", [76, 211, 255]), ("resp", [255, 215, 94])])
def test_a_trace_under_zero_is_not_drawn_flat(instructor, server, signal, colour):
    server.type(f"start {signal}\nset wander 200")
    instructor.locator("#window").select_option("10")
    instructor.wait_for_timeout(9000)
    counts = np.array(instructor.evaluate(ROWS_OF_COLOUR, colour))
    assert counts.sum() > 500 and counts[-3:].sum() < 0.02 * counts.sum()


def test_the_keyboard_reaches_the_rate_at_once_and_adds_no_finding_by_accident(instructor, server):
    choose_signal(instructor, "ECG")
    instructor.reload()
    expect(number(instructor, "qrs")).to_have_text("90")
    rate = instructor.get_by_label("Rate", exact=True)
    for key in ["Tab", "Enter"]:
        instructor.keyboard.press(key)
    expect(rate).to_be_focused()
    instructor.locator("#search").focus()
    instructor.keyboard.press("Tab")
    instructor.keyboard.press("ArrowRight")
    expect(button(instructor, "Sinus tachycardia")).to_be_focused()
    instructor.keyboard.press("Tab")
    expect(instructor.get_by_label("Add a finding")).to_be_focused()
    instructor.keyboard.press("ArrowDown")
    instructor.keyboard.type("Myoc\n")
    assert server.read_until("infarct").split()[-1] == "infarct=50/inferior/acute"
    expect(instructor.locator("#finding-rows > div")).to_have_count(1)
    expect(instructor.locator("#finding-rows label")).to_have_text("Severity")
    instructor.get_by_text("Shape and more").click()
    expect(instructor.locator("select:visible", has_text="septal")).to_have_count(1)
    # It follows the rate, and its slider stands at the value in force.
    expect(instructor.locator("#setting-pr")).to_have_value(number(instructor, "pr").inner_text())
    instructor.wait_for_function(
        "() => drawn.includes('Normal sinus rhythm · Myocardial infarction')"
    )


@pytest.mark.parametrize("signal", ["Bedside", "ECG"])
def test_the_trace_stays_in_sight_at_every_slider_on_every_screen(instructor, signal):
    choose_signal(instructor, signal)
    instructor.evaluate("document.querySelectorAll('details').forEach((own) => (own.open = true))")
    for width, height in SCREENS:
        instructor.set_viewport_size({"width": width, "height": height})
        for slider in instructor.locator("aside input[type=range]:visible").all()[::7]:
            slider.focus()
            expect(slider).to_be_in_viewport()
            expect(instructor.locator("#trace")).to_be_in_viewport(ratio=0.99)
        assert instructor.locator("#trace").bounding_box()["height"] > 190


def test_a_phone_held_sideways_has_every_trace_and_no_number_over_another(student):
    student.set_viewport_size({"width": 740, "height": 330})
    wait_for_number(student, "etco2", 37, 39)
    student.wait_for_timeout(7000)
    for colour in [[76, 211, 255], [255, 215, 94], [228, 236, 243]]:
        assert np.count_nonzero(student.evaluate(ROWS_OF_COLOUR, colour)) >= 12, colour
    ink = "nodes => nodes.map((node) => node.getBoundingClientRect().toJSON())"
    boxes = student.locator("#large-numbers dt, #large-numbers dd").evaluate_all(ink)
    for place, first in enumerate(boxes):
        for second in boxes[:place]:
            assert any(
                first[low] >= second[high] - 1 or second[low] >= first[high] - 1
                for low, high in [("left", "right"), ("top", "bottom")]
            ), (first, second)
