"""An instructor's page and a student's, through a lesson and a quiz."""

import json
import re

import pytest
from browsing import (
    SINGLE_FILE,
    button,
    choose_signal,
    drawn_beats,
    number,
    start_lesson,
    wait_for_number,
)
from playwright.sync_api import expect
from serving import serving

SYNC_ON = "Sync on: a shock now waits for an R wave"
GIVEAWAYS = re.compile("vfib|fibrillation|tachycardia|asystole|arrest|infarct|slumps", re.I)


def start_an_arrest(instructor, student):
    start_lesson(instructor, "vf-arrest")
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
        start_an_arrest(instructor, student)
        expect(student.locator("#alarm")).to_contain_text("Apnoea")
        wait_for_number(student, "map", 0, 35)

        places = [button(instructor, name).bounding_box() for name in ("CPR", "Shock")]
        button(instructor, "CPR").click()
        button(instructor, "Ventilate").click()
        expect(instructor.locator("#step-name")).to_have_text("Compressions")
        assert places == [button(instructor, name).bounding_box() for name in ("CPR", "Shock")]
        wait_for_number(student, "systolic", 55, 100)
        wait_for_number(student, "etco2", 10, 20)

        button(instructor, "Shock").click()
        expect(instructor.locator("#step-name")).to_have_text("Pulse returns")
        button(instructor, "CPR").click()
        wait_for_number(student, "hr", 70, 120)
        wait_for_number(student, "systolic", 100, 115)
        expect(student.locator("#alarm")).to_have_text("", timeout=90_000)

        shown = student.locator("body").inner_text() + " ".join(student.evaluate("drawn"))
        assert len(frames) > 500 and GIVEAWAYS.findall(shown + " ".join(frames)) == []
        button(instructor, "Reveal the rhythm").click()
        expect(student.locator("#answer")).to_contain_text(re.compile("sinus.*infarct", re.I))
        assert instructor.problems == student.problems == []


def test_the_single_file_plays_from_disk_and_outlasts_a_reload(page):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    page.goto(SINGLE_FILE.as_uri())
    expect(number(page, "systolic")).to_have_text(re.compile("^1(19|20|21)$"))
    with page.expect_popup() as opened:
        button(page, "Student's window").click()
    student = opened.value
    start_an_arrest(page, student)
    assert GIVEAWAYS.findall(student.locator("body").inner_text()) == []

    page.reload()
    expect(page.locator("#step-name")).to_have_text("Arrest")
    expect(student.locator("#link")).to_have_text("Live · 2 watching")
    expect(student.locator("#alarm")).to_contain_text("No heart rate")
    button(page, "Log").click()
    expect(page.locator("#record-lines")).to_contain_text("The pulse is lost")
    button(page, "Close").click()

    button(page, "End the scenario").click()
    button(page, "Do it").click()
    button(page, "Healthy").click()
    expect(page.locator("#guard")).to_contain_text("what has happened to this one is lost")
    button(page, "Do it").click()
    expect(number(student, "hr")).to_have_text("75")
    choose_signal(page, "ECG")
    button(page, "Sinus bradycardia").click()
    expect(number(page, "hr")).to_have_text("50")
    assert drawn_beats(page) == pytest.approx((1200, 1), rel=0.03)
    outside = {url.split("#")[0] for url in asked if not url.startswith(("blob:", "data:"))}
    assert page.problems == [] and outside <= {SINGLE_FILE.as_uri()}

    page.close()
    student.wait_for_timeout(6000)
    expect(student.locator("#notice")).to_contain_text("Waiting for the instructor's window")
    expect(student.locator("#link")).to_have_text("Disconnected")
    expect(number(student, "hr")).to_have_text("--")


def test_the_single_file_keeps_time_when_its_timers_are_slowed_as_in_a_hidden_tab(page):
    page.add_init_script("""
      const {setInterval: every} = window;
      window.setInterval = (act, ms) => every(act, Math.max(ms, 60000));
      window.links = new Set();
      every(() => links.add(document.getElementById("link")?.textContent), 50);
    """)
    page.goto(SINGLE_FILE.as_uri())
    start_lesson(page, "vf-arrest")
    page.wait_for_timeout(6000)
    expect(page.locator("#countdown")).to_have_text(re.compile("0:2[2-4]"), timeout=1000)
    assert "Disconnected" not in page.evaluate("[...links]")


def test_a_synchronised_shock_is_marked_and_the_record_has_the_lessons_figures(instructor, server):
    markup = "=1+1 <img src=x>"
    lesson = f"title {markup}\nstep {markup}\nrhythm svt\nset reflexes on"
    server.type(f"paste\n{lesson}\nend")
    instructor.evaluate(
        "() => { window.Path2D = class extends Path2D { x = (window.marked = 1) } }"
    )
    button(instructor, "Sync").click()
    instructor.wait_for_function("() => window.marked")
    button(instructor, "Shock").click()
    server.read_until("bedside normal output=II range=-2.5..2.5 reflexes=on")
    button(instructor, "Sync").click()
    expect(button(instructor, "Sync")).to_have_attribute("aria-pressed", "false")
    button(instructor, "Shock").dblclick()
    instructor.wait_for_timeout(3000)
    button(instructor, "CPR").dblclick()
    button(instructor, "Give").click()
    button(instructor, "Sync").click()
    button(instructor, "Shock").click()
    expect(instructor.locator("#toast")).to_have_text("No shock was given: Sync found no R wave.")
    button(instructor, "Sync").click()
    button(instructor, "Shock").click()
    wait_for_number(instructor, "hr", 60, 150)

    instructor.reload()
    button(instructor, "Log").click()
    with instructor.expect_download() as saved:
        button(instructor, "Save").click()
    text = saved.value.path().read_text()
    assert text.startswith(f"Log: {markup}\n") and instructor.locator("img").count() == 0
    lines = re.findall(r"^\d:\d\d  (.*)", text, re.M)
    assert [line for line in lines if not line.startswith("Rhythm")] == [
        f"Step: {markup}",
        SYNC_ON,
        "Synchronised shock",
        "Sync off",
        "Unsynchronised shock",
        "The pulse is lost",
        "Compressions at 110 a minute",
        "Done: give adrenaline",
        SYNC_ON,
        "Sync off",
        "Unsynchronised shock",
        "The pulse returns",
    ]
    compression_s, shock_s, percent = map(int, re.findall(r": (\d+) [s%]$", text, re.M))
    assert 3 <= compression_s < shock_s - 3
    assert percent == pytest.approx(100 * (1 - compression_s / shock_s), abs=10)


def test_the_cuff_and_the_temperature_show_to_students(instructor, student, server):
    server.type("set temperature 39.5")
    button(instructor, "Cuff").click()
    expect(student.locator("#cuff-note")).to_contain_text("measuring")
    wait_for_number(student, "cuff-systolic", 117, 123)
    expect(number(student, "temperature")).to_have_text("39.5")
    expect(student.locator("#alarm")).to_have_text("Temperature high")
    expect(number(student, "cuff-diastolic")).to_be_in_viewport()


def test_students_are_told_no_more_and_no_less_than_is_so(instructor, student, server):
    server.type("change lvh pulse=none")
    expect(student.locator("#alarm")).to_contain_text("No arterial pulse")
    button(instructor, "Reveal the rhythm").click()
    expect(student.locator("#answer")).to_contain_text("Pulseless electrical activity")
    server.type("change lvh=off rvh")
    expect(student.locator("#answer")).to_have_text("")
    button(instructor, "Pause").click()
    student.reload()
    expect(student.locator("#link")).to_have_text("Paused")
    expect(student.locator("#halted-badge")).to_have_text("Paused")
    expect(student.locator("#answer")).to_have_text("")


def test_a_faulty_file_is_refused_by_line_and_a_sound_ones_text_stays_text(instructor, server):
    def open_file(text):
        file = {"name": "mine.txt", "mimeType": "text/plain", "buffer": text.encode()}
        instructor.locator("#scenario-file").set_input_files(file)

    markup, more = "<img src=x onerror=alert(1)>", " ".join(["It goes on."] * 16)
    lesson = f"title {markup}\r\n\r\nstep one\r\n  say {markup}\r\n  say {more}\r\n  set hr %s\r\n"
    open_file(lesson % 900)
    expect(instructor.locator("#scenario-fault")).to_contain_text(re.compile("line 6.*hr is 900"))
    assert server.status()["state"] == "running"
    expect(number(instructor, "hr")).to_have_text("75")
    open_file(lesson % 90)
    expect(instructor.locator("#step-note")).to_have_text(f"{markup} {more}")
    expect(instructor.locator("#scenario-title")).to_have_text(markup)
    expect(number(instructor, "hr")).to_have_text("90")
    assert instructor.locator("img").count() == 0


def test_the_quiz_hides_the_rhythm_and_marks_the_answer(instructor, student, server):
    button(instructor, "Quiz").click()
    options = instructor.locator("#options button")
    for value, score in [("[value=%s]", "1 of 1"), (":not([value=%s])", "1 of 2")]:
        expect(options.first).to_be_enabled()
        assert options.count() == 4 and instructor.locator("#conditions").is_hidden()
        assert instructor.locator("#trace").get_attribute("aria-label") == "The trace"
        expect(student.locator("#choices li")).to_have_text(options.all_inner_texts())
        playing = json.dumps(server.status()["condition"])
        instructor.locator("#options button" + value % playing).first.click()
        expect(instructor.locator("#score")).to_have_text(f"{score} right")
        button(instructor, "Next rhythm").click()

    expect(options.first).to_be_enabled()
    instructor.reload()
    expect(options).to_have_count(4)
    expect(instructor.locator("#score")).to_have_text("1 of 2 right")
    button(instructor, "End the quiz").click()
    expect(student.locator("#choices li")).to_have_count(0)
    start_lesson(instructor, "svt")
    expect(instructor.locator("#subject")).to_have_value("")


def test_a_second_instructors_page_follows_the_quiz(open_page, server):
    first, second = open_page(), open_page()
    for page in (first, second):
        page.goto(server.url)
    button(first, "Quiz").click()
    second.locator("#options button").first.click()
    expect(second.locator("#score")).to_contain_text("of 1 right")
    button(second, "Next rhythm").click()
    expect(second.locator("#options button").first).to_be_enabled()
    playing = json.dumps(server.status()["condition"])
    first.wait_for_timeout(500)
    first.locator(f"#options button[value={playing}]").click()
    expect(first.locator("#score")).to_have_text("1 of 1 right")


def test_reset_leaves_a_lessons_patient_responding(server):
    server.type("scenario vf-arrest")
    server.read_until("step 'chest pain'")
    server.type("reset")
    status = server.read_until("status:")
    assert "reflexes=on" in status and "hr=" not in status


def test_a_phone_keeps_the_squares_of_ecg_paper_and_records_twelve_leads(page, server):
    server.type("start bedside")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(server.url + "student")
    expect(number(page, "hr")).to_have_text("75")
    page.wait_for_function("() => drawn.slice(-40).some((text) => text.startsWith('200 ms'))")
    button(page, "12 leads").click()
    expect(page.locator("#sheet")).to_be_visible()
    assert {"aVR", "V1", "V6"} <= set(page.evaluate("drawn")) and page.problems == []
