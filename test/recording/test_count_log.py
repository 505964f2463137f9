import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from surfaces import BALL, BY_HAND, log_text, seeded

from mouse_arm.errors import InputError
from mouse_arm.recording.csv import rows as log_table
from mouse_arm.recording.csv.reader import CountLog
from mouse_arm.sim.surface.sensors import record
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import all_poses

SAMPLES = record(BALL, BY_HAND, seeded())[:2000:10]
TEXT = log_text(BALL, SAMPLES)
HEADER, *ROWS = TEXT.splitlines()
DELTAS = log_text(BALL, Samples.in_step(SAMPLES.times[1:], np.diff(SAMPLES.totals, axis=0)))


@pytest.fixture(params=[log_table.BLOCK, 1500], ids=["whole", "in blocks"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(log_table, "BLOCK", request.param)

    def read(content, deltas=None):
        path = tmp_path / "log.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        log = CountLog(path, BALL, deltas)
        return Samples.joined(log), log.warnings

    return read


def lines(*parts):
    return "\n".join(parts) + "\n"


def with_row(number, row):
    """`number` is the line's, from 1."""
    return lines(HEADER, *ROWS[: number - 2], row, *ROWS[number - 1 :])


IN_MS = [f"{10 * index},{row.partition(',')[2]}" for index, row in enumerate(ROWS)]
REVERSED = lines(*(",".join(row.split(",")[::-1]) for row in [HEADER, *ROWS]))
SAME = {
    "plain": TEXT,
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 without a mark": TEXT.encode("utf-16-be"),
    "code page": f"Kugel, 20 °C, größer\n{TEXT}".encode("cp1252"),
    "CR LF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "CR CR LF": TEXT.replace("\n", "\r\r\n"),
    "no last line end": TEXT.rstrip(),
    "capitals": TEXT.upper(),
    "Unicode minus": TEXT.replace("-", "−"),
    "minus of a code page": TEXT.replace("-", "–").encode("cp1252"),
    "semicolons and decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "tabs": TEXT.replace(",", "\t"),
    "spaces": TEXT.replace(",", "  "),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', TEXT),
    "title": f"Run 3 with a_x cleaned\n\n{TEXT}",
    "blank rows and comments": lines(HEADER, "", *ROWS[:5], ",,,,,,", "# paused", *ROWS[5:], ""),
    "a spare comma after each row": lines(HEADER, *(f"{row}," for row in ROWS)),
    "and after the header": lines(*(f"{row}," for row in [HEADER, *ROWS])),
    "reordered": REVERSED,
    "time_ms": lines(HEADER.replace("time", "time_ms"), *IN_MS),
    "Time (ms)": lines(HEADER.replace("time", "Time (ms)"), *IN_MS),
    "row of units": lines(HEADER, "[ms]" + ",counts" * 6, *IN_MS),
    "a row twice": lines(HEADER, *ROWS[:9], *ROWS[8:]),
}


@pytest.mark.parametrize("form", SAME)
def test_a_log_reads_the_same_however_it_was_saved(read, form):
    samples, warnings = read(SAME[form])
    assert samples.times == pytest.approx(SAMPLES.times)
    assert (samples.totals == SAMPLES.totals).all()
    assert warnings == []


NAMED = {
    '1: the column "note" is not read': lines(
        f"note,{HEADER}", *(f'"so, so",{row}' for row in ROWS)
    ),
    '1: the column "n" is not read': lines(
        f"n,{HEADER}", "#0,-0.01,9,9,9,9,9,9", *(f"{n},{row}" for n, row in enumerate(ROWS))
    ),
    '1: the columns "a_lifted", "d_x" are not read.*"a_quality"': lines(
        f"{HEADER},a_lifted,d_x", *(f"{row},0,7," for row in ROWS)
    ),
    "150: the column 8 .no title. is not read": lines(
        f"{HEADER},", *(f"{row},{'lifted' * (n > 147)}" for n, row in enumerate(ROWS))
    ),
    "1: this line is not read. Rows of counts go below": lines("-1,0,0,0,0,0,0", HEADER, *ROWS),
    "2: this line is not read. The sensors' cpi": lines("Run 3", "# 1600dpi", HEADER, *ROWS),
    "1: this line is not read. The time is read in seconds": lines("time in ms", HEADER, *ROWS),
    '2: "a_x" is given in "kcounts"': lines(HEADER, "s,kcounts" + ",counts" * 5, *ROWS),
    '2: "time_ms" is read in s': lines(HEADER.replace("time", "time_ms"), "s" + ",-" * 6, *ROWS),
}


@pytest.mark.parametrize("message", NAMED)
def test_what_is_not_read_is_named_once_and_the_log_still_opens(read, message):
    samples, [warning] = read(NAMED[message])
    assert re.search(f"log.csv:{message}", warning)
    assert samples.times == pytest.approx(SAMPLES.times)
    assert (samples.totals == SAMPLES.totals).all()


def test_a_row_that_may_hold_a_decimal_comma_is_named(read):
    rows = [f"{row},21" for row in IN_MS]
    rows[7] += ","
    _, [_, warning] = read(lines(HEADER.replace("time", "time_ms") + ",celsius", *rows))
    assert re.search("log.csv:9: .*decimal comma", warning)


@pytest.mark.parametrize("lost", range(1, len(ROWS[-1])))
def test_a_last_row_that_is_cut_anywhere_is_left_out_with_a_warning(read, lost):
    samples, [warning] = read(TEXT.rstrip()[:-lost])
    assert np.array_equal(samples.totals, SAMPLES.totals[:-1])
    assert "log.csv:201: the last row is cut short" in warning


CUT = {
    "in the time": REVERSED[: REVERSED.rindex(".") + 2],
    "after the time's point": REVERSED[: REVERSED.rindex(".") + 1],
    "and given a line end": lines(HEADER, *ROWS[:-1], ROWS[-1][:12], ""),
    "and filled by a spreadsheet": lines(HEADER, *ROWS[:-1], "1.99,12,,,,,"),
    "inside a character": TEXT.encode("utf-16")[:-3],
    "by a power cut": TEXT[:-2] + "\0" * 50,
}


@pytest.mark.parametrize("how", CUT)
def test_a_last_row_is_left_out_however_it_was_cut(read, how):
    samples, [warning] = read(CUT[how])
    assert np.array_equal(samples.totals, SAMPLES.totals[:-1])
    assert "log.csv:201: the last row is cut short" in warning


def test_deltas_add_up_to_the_totals(read):
    samples, _ = read(DELTAS, deltas=True)
    assert samples.times == pytest.approx(SAMPLES.times)
    assert (samples.totals == SAMPLES.totals).all()


def test_rows_that_are_all_alike_may_be_deltas_and_get_a_warning(read):
    _, [warning] = read(lines(HEADER, *(f"{row / 100},5,0,5,0,5,0" for row in range(50))))
    assert "Add --deltas" in warning


def test_deltas_as_smooth_as_totals_get_a_warning(read):
    steps = np.diff(np.rint(4000 * np.sin(0.03 * np.arange(300))))
    text = lines(HEADER, *(f"{row / 100}" + f",{step:.0f},0" * 3 for row, step in enumerate(steps)))
    _, [warning] = read(text)
    assert "Add --deltas" in warning
    assert read(text, deltas=False)[1] == []


def test_whole_seconds_may_be_milliseconds_and_get_a_warning(read):
    _, [warning] = read(lines(HEADER, *IN_MS))
    assert '"time_ms"' in warning


def test_a_quality_of_0_means_lifted(read):
    rows = (f"{row},{0 if index == 7 else 90}" for index, row in enumerate(ROWS))
    samples, _ = read(lines(f"{HEADER},b_quality", *rows))
    assert np.argwhere(samples.lifted).tolist() == [[7, 1]]


REFUSED = {
    "log.csv:90: time runs backwards": with_row(90, ROWS[80]),
    "look like changes from row to row.*--deltas": DELTAS,
    'log.csv:1: there is no column "c_y"': TEXT.replace("c_y", "d_y"),
    "log.csv:1: no header": lines(*ROWS),
    'log.csv:5: time: "#VALUE!" is not a number': with_row(5, "#VALUE!,1,2,3,4,5,6"),
    'log.csv:5: a_x: "nan" is not a number': with_row(5, "0.03,nan,2,3,4,5,6"),
    "log.csv:5: the header has 7 columns, and this row 2": with_row(5, "0.03,1"),
    "log.csv:201: time runs backwards": with_row(201, ROWS[-3]).rstrip(),
    "log.csv:5: a_y: the value is missing": with_row(5, "0.03,1,,3,4,5,6"),
    "log.csv:5: a_x: 1.012 is not a count": with_row(5, "0.03,1.012,2,3,4,5,6"),
    "log.csv:5: .*Write decimals with a point": with_row(5, "0,03,1,2,3,4,5,6"),
    "log.csv:5: a_x changes by .* counter wrapped": with_row(5, "0.03,-32768,2,3,4,5,6"),
    "log.csv:2: .*Write decimals with a point": lines(
        f"{HEADER},note", "0,000,0,0,0,0,0,0,", *(f"{row}," for row in ROWS[1:])
    ),
    'log.csv:2: "a_x" is given in "mm"': lines(HEADER, "s" + ",mm" * 6, *ROWS),
    "log.csv:3: .*line break inside": lines(
        f"{HEADER},note", f'{ROWS[0]},"first\nrun"', f"{ROWS[1]},"
    ),
    'log.csv:2: "min" is no time': lines(HEADER, "min" + ",counts" * 6, *ROWS),
    'log.csv:2: the time is read as 1.7e.18 s.*"time_ns"': with_row(2, "17e17,0,0,0,0,0,0"),
    "at least two rows": lines(HEADER, ROWS[0]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_log_is_refused_with_its_line_and_cause(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


def test_totals_given_as_deltas_are_refused(read):
    with pytest.raises(InputError, match="leave out --deltas"):
        read(TEXT, deltas=True)


SCRAPS = [*',;\t"\n\r #-.e\0', "\ufeff", "−", "1e308", "1e-320", "9" * 30, "nan", "time", "a_x"]
EDITS = st.tuples(st.integers(0, 300), st.integers(0, 40), st.sampled_from(["", *SCRAPS]))


@pytest.mark.filterwarnings("error")
@given(st.lists(EDITS, max_size=4), st.sampled_from([None, False, True]))
def test_a_damaged_log_is_read_in_order_or_refused_in_one_line(tmp_path_factory, edits, deltas):
    text = lines(HEADER, *ROWS[:9])
    for start, length, scrap in edits:
        text = text[:start] + scrap + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(text.encode())
    try:
        samples = Samples.joined(CountLog(path, BALL, deltas))
    except InputError as error:
        [message] = str(error).splitlines()
        assert message.startswith(f"{path}:")
    else:
        assert (np.diff(samples.times) > 0).all()
        assert np.isfinite(all_poses(BALL, samples)).all()
