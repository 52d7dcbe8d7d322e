"""An instructor's page and a student's, in headless Chromium."""

import json
import re
from pathlib import Path

import pytest
from browsing import button, choose_signal, drawn_beats, number
from playwright.sync_api import expect
from serving import serving

# From `cargo xtask page`.
SINGLE_FILE = Path(__file__).parents[4] / "target/biosim.html"
GIVEAWAYS = re.compile("vfib|fibrillation|tachycardia|asystole|arrest|infarct|slumps", re.I)


@pytest.fixture
def instructor(page, server):
    page.goto(server.url)
    expect(number(page, "hr")).to_have_text("75")
    yield page
    assert page.problems == []


def wait_for_number(page, metric, low, high):
    shown = f"Number(document.getElementById('metric-{metric}').textContent)"
    page.wait_for_function(f"() => {shown} >= {low} && {shown} <= {high}", timeout=60_000)


def start_an_arrest(instructor, student):
    instructor.locator("#scenarios").select_option("vf-arrest")
    button(instructor, "Start").click()
    wait_for_number(student, "hr", 100, 108)
    expect(student.locator("#alarm")).to_have_text("")
    instructor.locator("#next-step").click()
    expect(instructor.locator("#step-name")).to_have_text("Arrest")
    expect(student.locator("#alarm")).to_contain_text("No heart rate")
    expect(student.locator("#alarm-bar")).to_have_class("high")


def test_an_arrest_is_run_through_cpr_and_a_shock_while_a_student_watches(open_page):
    instructor, student, frames = open_page(), open_page(), []
    student.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(f)))
    with serving("--pin", "2468") as server:
        student.goto(server.url + "student")
        instructor.goto(server.url)
        instructor.locator("#pin").fill("2468")
        instructor.keyboard.press("Enter")
        button(student, "Sound").click()
        start_an_arrest(instructor, student)
        student.wait_for_function("() => tones.includes(960) && tones.includes(762)")
        expect(student.locator("#alarm")).to_contain_text("Apnoea")
        wait_for_number(student, "map", 0, 35)

        button(instructor, "CPR").click()
        expect(instructor.locator("#step-name")).to_have_text("Compressions")
        wait_for_number(student, "systolic", 55, 100)
        wait_for_number(student, "etco2", 10, 20)

        button(instructor, "Shock").click()
        expect(instructor.locator("#step-name")).to_have_text("Pulse returns")
        button(instructor, "CPR").click()
        wait_for_number(student, "hr", 98, 114)
        wait_for_number(student, "systolic", 90, 115)
        expect(student.locator("#alarm")).to_have_text("", timeout=90_000)

        shown = student.locator("body").inner_text() + " ".join(student.evaluate("drawn"))
        assert len(frames) > 500 and GIVEAWAYS.findall(shown + " ".join(frames)) == []
        button(instructor, "Reveal the rhythm").click()
        expect(student.locator("#answer")).to_contain_text("Sinus tachycardia")
        assert instructor.problems == student.problems == []


def test_the_single_file_plays_from_disk_in_both_views(page):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    page.goto(SINGLE_FILE.as_uri())
    expect(number(page, "systolic")).to_have_text(re.compile("^1(19|20|21)$"))
    with page.expect_popup() as opened:
        button(page, "Student's window").click()
    student = opened.value
    start_an_arrest(page, student)
    assert GIVEAWAYS.findall(student.locator("body").inner_text()) == []
    student.close()

    button(page, "End the scenario").click()
    button(page, "Healthy").click()
    expect(number(page, "hr")).to_have_text("75")
    choose_signal(page, "ECG")
    button(page, "Sinus bradycardia").click()
    expect(number(page, "hr")).to_have_text("50")
    assert drawn_beats(page) == pytest.approx((1200, 1), rel=0.03)
    assert page.problems == [] and {url.split("#")[0] for url in asked} == {SINGLE_FILE.as_uri()}


def test_changes_are_searched_for_prepared_and_then_applied(instructor, server):
    server.type("set spo2 91")
    instructor.locator("#search").fill("atr flut")
    found = ["Atrial flutter", "Atrial flutter with variable block"]
    expect(instructor.locator("#conditions button:visible")).to_have_text(found)
    button(instructor, "Atrial flutter").click()
    expect(instructor.locator("#pending")).to_have_text("Atrial flutter")
    assert server.status()["condition"] == "normal"
    button(instructor, "Apply").click()
    assert "spo2=91" in server.read_until("bedside atrial-flutter")


def test_the_numbers_follow_a_lead_that_is_off_and_asystole_and_hold_when_frozen(
    instructor, server
):
    button(instructor, "Freeze").click()
    server.type("set lead-off 100")
    expect(instructor.locator("#alarm")).to_have_text("Leads off")
    expect(number(instructor, "hr")).to_have_text("75")
    button(instructor, "Freeze").click()
    expect(number(instructor, "hr")).to_have_text("--")
    expect(number(instructor, "pulse-rate")).to_have_text("75")
    server.type("reset\nstart bedside asystole")
    expect(number(instructor, "hr")).to_have_text("0")
    expect(instructor.locator("#alarm")).to_contain_text("No heartbeat")


def test_an_alarm_follows_its_limit(instructor):
    button(instructor, "Limits").click()
    instructor.get_by_label("Heart rate, high limit").fill("70")
    button(instructor, "Close").click()
    expect(instructor.locator("#alarm")).to_have_text("Heart rate high")
    expect(instructor.locator("#alarm-bar")).to_have_class("medium")


def test_a_faulty_file_is_refused_by_line_and_a_sound_ones_text_stays_text(instructor, server):
    def open_file(text):
        file = {"name": "mine.txt", "mimeType": "text/plain", "buffer": text.encode()}
        instructor.locator("#scenario-file").set_input_files(file)

    markup = "<img src=x onerror=alert(1)>"
    lesson = f"title {markup}\r\n\r\nstep one\r\n  say {markup}\r\n  set hr %s\r\n"
    open_file(lesson % 900)
    expect(instructor.locator("#scenario-fault")).to_contain_text(re.compile("line 5.*hr is 900"))
    assert server.status()["state"] == "running"
    expect(number(instructor, "hr")).to_have_text("75")
    open_file(lesson % 90)
    expect(instructor.locator("#step-note")).to_have_text(markup)
    expect(instructor.locator("#scenario-title")).to_have_text(markup)
    expect(number(instructor, "hr")).to_have_text("90")
    assert instructor.locator("img").count() == 0


def test_the_quiz_hides_the_rhythm_and_marks_the_answer(instructor, server):
    button(instructor, "Quiz").click()
    options = instructor.locator("#options button")
    for value, score in [("[value=%s]", "1 of 1"), (":not([value=%s])", "1 of 2")]:
        expect(options.first).to_be_enabled()
        assert options.count() == 4 and instructor.locator("#conditions").is_hidden()
        assert instructor.locator("#trace").get_attribute("aria-label") == "The trace"
        playing = json.dumps(server.status()["condition"])
        instructor.locator("#options button" + value % playing).first.click()
        expect(instructor.locator("#score")).to_have_text(f"{score} right")
        button(instructor, "Next rhythm").click()

    expect(options.first).to_be_enabled()
    button(instructor, "End the quiz").click()
    button(instructor, "Healthy").click()
    expect(instructor.locator("#subject")).to_have_value("")
    expect(number(instructor, "hr")).to_have_text("75")


def test_a_phone_keeps_the_squares_of_ecg_paper_and_records_twelve_leads(page, server):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(server.url + "student")
    expect(number(page, "hr")).to_have_text("75")
    page.wait_for_function("() => drawn.slice(-40).some((text) => text.startsWith('200 ms'))")
    button(page, "12 leads").click()
    expect(page.locator("#sheet")).to_be_visible()
    assert {"aVR", "V1", "V6"} <= set(page.evaluate("drawn")) and page.problems == []
