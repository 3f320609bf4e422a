import pytest

from imc2_plugin import InputError, check_inclusion, parse
from tests.support import FIGURE1_A

TRACEBACK = 'Traceback (most recent call last):\n  File "t.py", line 1, in <module>\nKeyError: 3\n'


@pytest.mark.parametrize("name", ["a.hoa", "a.ba", "<stdin>"])
@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Segmentation fault (core dumped)\n", "a program that failed"),
        ("Killed\n", "a program that failed"),
        ("ltl2ba: error: expected ')', saw 'end of formula'\n", "a program that failed"),
        ("p\na,p->p\nSegmentation fault\n", "a program that failed"),
        ("UNREALIZABLE\n", "no controller"),
        ("TIMEOUT\n", "a program's answer"),
        (TRACEBACK, "traceback"),
        ("G(request -> F grant)\n", "formula|letter,source->target"),
        ("GFa\n", "formula"),
        ("[]<> p\n", "formula"),
        ("@NFA-explicit\n%Alphabet-auto\n%Initial u\nu y u\n", "Mata"),
        ("# a comment\n@NFA\n%Initial q1\nq1 a q1\n", "VTF"),
        ("Nothing was written here.\n", "plain text"),
    ],
)
def test_other_text_is_refused_and_named(text, kind, name):
    with pytest.raises(InputError, match=rf"^{name}:\d+.*({kind})"):
        parse(text, name)


@pytest.mark.parametrize("name", ["a.ba", "<stdin>"])
@pytest.mark.parametrize("text", ["[0]\n", "[0]\n[1]\n", "0\n1\n", "[1 1][2]\n", "q0\n"])
def test_the_empty_language_of_rabit_and_roll_is_read(text, name):
    assert check_inclusion(parse(text, name), FIGURE1_A).proved


def test_the_name_of_the_file_breaks_a_tie():
    assert check_inclusion(parse("Start\n", "a.ba"), FIGURE1_A).proved
    with pytest.raises(InputError, match="plain text"):
        parse("Start\n", "a.hoa")


def test_the_command_exits_with_2(imc2, write):
    code, out, err = imc2("check", write("a.hoa", "Segmentation fault (core dumped)\n"), FIGURE1_A)
    assert (code, out) == (2, "")
    assert "a.hoa:1:1: this is neither HOA nor BA" in err


@pytest.mark.parametrize("name", ["a.ba", "<text>", "converted"])
@pytest.mark.parametrize("state", ["Init", "T0_init", "Go", "start here", "(q0|q1)", "{a & b}", "false", "état", "s-1"])
def test_the_empty_language_as_the_first_release_wrote_it(state, name):
    automaton = parse(f"{state}\n", name)
    assert (automaton.state_name(0), automaton.num_edges) == (state, 0)
    assert "the language is empty" in automaton.warnings[0]
