import pytest
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio(loop_scope="session")

URI = "untitled:panel"
MODEL = "species A = 1, `😀` = 1, B = 2\nA -> P @ 1\nB -> P @ 1\nobserve P\n"


async def test_answers_are_for_the_present_text(editor):
    editor.open(URI, MODEL)
    assert (await editor.request("lumpwise/panel", {"uri": URI})).headline.startswith("Reduces 4 → 2")
    editor.change(URI, MODEL.replace("B -> P @ 1", "B -> P @ 2"))
    assert (await editor.request("lumpwise/panel", {"uri": URI})).headline.startswith("Reduces 4 → 3")
    plot = await editor.request("lumpwise/plot", {"uri": URI, "until": 50})
    assert plot.curves[0].reduced[-1] == pytest.approx(3)


async def test_locates_a_name_after_an_emoji(editor):
    editor.open(URI, MODEL)
    place = await editor.request("lumpwise/locate", {"uri": URI, "name": "B"})
    assert (place.start.line, place.start.character, place.end.character) == (0, 25, 26)
    assert await editor.request("lumpwise/locate", {"uri": URI, "name": "absent"}) is None


@pytest.mark.parametrize(
    ("method", "params", "message"),
    [
        ("panel", {"uri": URI}, "unknown"),
        ("panel", {"uri": "untitled:other"}, "not an open model"),
        ("plot", {"uri": URI, "until": -1}, "positive"),
        ("locate", {"uri": URI}, "`name` must be a string"),
    ],
)
async def test_refuses_with_a_reason(editor, method, params, message):
    editor.open(URI, "A -> B @ k\nobserve B")
    with pytest.raises(JsonRpcException, match=message):
        await editor.request(f"lumpwise/{method}", params)
