from lumpwise_dsl.diagnostics import Diagnostic, Span
from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_dsl.diagnostics.terminal import render_diagnostics


def rows(text, word, message="bad"):
    start = text.index(word)
    return render_diagnostics([Diagnostic("code", message, Span(start, start + len(word)))], text, "m").split(
        "\n"
    )


def test_only_three_line_ends_count():
    lines = LineIndex("a\r\nb\x0c\u2028c\rd\n")
    assert [lines.text[slice(*lines.line_span(line))] for line in range(len(lines))] == [
        "a",
        "b\x0c\u2028c",
        "d",
        "",
    ]
    assert [lines.position(offset) for offset in (0, 2, 6, 8, 99)] == [(0, 0), (0, 1), (1, 3), (2, 0), (3, 0)]
    assert [lines.offset(*place) for place in ((0, 9), (2, 1), (9, 0))] == [1, 9, 10]


def test_a_long_line_is_trimmed_around_the_span():
    _, place, _, source, underline = rows("x" * 5000 + "HERE" + "y" * 5000, "HERE")
    assert place == " --> m:1:5001"
    assert len(source) < 110
    assert source.index("HERE") == underline.index("^^^^")


def test_the_underline_allows_for_tabs_and_wide_characters():
    assert rows("\t酵素 + bad", "bad")[-1] == "  | " + " " * 8 + "^^^"


def test_control_characters_do_not_reach_the_terminal():
    shown = rows("a\x1b[2J\u202e\x9b bad", "bad", message="name \x1b]0;title\x07")
    assert all(row.isprintable() for row in shown)
    assert "␛[2J" in shown[3]


def test_a_diagnostic_without_a_place():
    shown = render_diagnostics([Diagnostic("code", "bad", hint="mend it")], "", "m.lump")
    assert shown == "error[code]: bad\n --> m.lump\n  = hint: mend it"
