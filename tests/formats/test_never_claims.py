"""Never claims, held against Spin itself."""

import random
import re
import shutil
import subprocess

import pytest

from imc2_plugin import InputError, Lasso, Network, accepts, check_equivalence, check_inclusion, load_all, parse, to_hoa
from tests.logic.formulas import random_ltl
from tests.support import random_word

needs_spin = pytest.mark.skipif(not (shutil.which("spin") and shutil.which("cc")), reason="needs Spin and a C compiler")
WORDS = 12


def means(claim, formula):
    return check_equivalence(parse(claim), f"ltl:{formula}", prover="builtin").proved


@pytest.mark.parametrize(
    ("body", "formula"),
    [
        ("w: if :: p -> goto accept :: else -> goto w fi; accept: do :: true od", "F p"),
        ("do :: (1) :: p -> break od", "F p"),
        ("p; q", "p & X q"),
        ("do :: p -> q od", "false"),
        ("if :: goto a fi; a: p", "X p"),
        ("goto a; a: p", "p"),
        ("do :: break od; p", "X p"),
        ("if :: p :: q fi; !p", "(p | q) & X !p"),
        ("do :: atomic { p -> assert(q) } :: !p od", "F(p & !q)"),
        ("do :: assert(p) od", "F !p"),
        ("accept: do :: (level>0 && busy) od", 'G("level>0" & busy)'),
        ("accept: do :: x[i] + 1 >= len(c) || !(P[1]@cs) od", 'G("x[i] + 1 >= len(c)" | !"P[1]@cs")'),
        ("accept: do :: p & !q :: (x & 4) && n > 1 && !(n>1) od", "G(p & !q)"),
        ("end: do :: p od", "true"),
        ("p; end_0: false", "p"),
        ("p\n(q)\n!p\nq", "p & X q & X X !p & X X X q"),
        ("p /* then */\r\n  (q &&\n (p)\n)", "p & X(q & p)"),
        ("p // first\r(q)", "p & X q"),
        ("x > 1\n-y < 0", '"x > 1" & X "-y < 0"'),
        ("p\n&& q ->\ngoto\nL; L:\nassert\n(p)", "p & q"),
        ("accept: do :: active && (timeout || !np_) && int\n od", "G(active & (timeout | !np_) & int)"),
        ("accept_a:\n if\n :: (p) -> goto accept_a\n fi\n T0:\n false;", "G p"),
    ],
)
def test_meaning(body, formula):
    assert means(f"never {{ {body} }}", formula)


def test_as_ispin_saves_it():
    text = "#define hot (t > \\\n 90)\n/* <> hot */\nnever cool { // c\n do :: true :: hot -> break od }\n"
    text += "#ifdef NOTES\nUse = and { freely.\n#endif\n"
    assert means(text, "F hot")
    assert "#define is not expanded" in parse(text).warnings[0]


def test_a_file_may_have_several_claims(write):
    assert [x.propositions for x in load_all(write("a.pml", "never a { p }\nnever b { q }"))] == [("p",), ("q",)]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("d_step { p }", "d_step is not supported"),
        ("p unless q", "unless is not supported"),
        ('printf("x")', "printf is not supported"),
        ("x = 1", "an assignment is not supported"),
        ("x++", "an assignment is not supported"),
        ("c?[m]", "an operation on a channel is not supported"),
        ("int x; p", "int is not supported"),
        ("\n#if A\n p\n#endif\n", "#if is not supported"),
        ("atomic { p; q }", "atomic is supported only as"),
        ("goto nowhere", "there is no label 'nowhere'"),
        ("a: goto a", "leads back to itself"),
        ("a: p; a: q", "used twice"),
        ("p; break", "this break is in no do"),
        ("p; else", "else is supported only"),
        ("if :: else :: else fi", "only one option"),
        ("do :: accept: p od", "a label at the start of an option"),
        ("if :: p", "expected .* 'fi'"),
    ],
)
def test_what_is_not_supported_is_named(body, cause):
    with pytest.raises(InputError, match=rf"^a\.pml:\d+:\d+: .*{cause}"):
        parse(f"never {{ {body} }}", "a.pml")


def random_claim(rng):
    names = []

    def guard():
        return rng.choice(["p", "!p", "q", "!q", "(p && q)", "(p || !q)", "(1)", "skip", "true", "!(p && !q)"])

    def sequence(depth, in_loop, starts_option):
        steps = [step(depth, in_loop, starts_option and not n) for n in range(rng.randint(1, 2))]
        if rng.random() < 0.4:
            steps.append("break" if in_loop and rng.random() < 0.5 else "goto @")
        return rng.choice(["; ", " -> ", "\n"]).join(steps)

    def step(depth, in_loop, starts_option):
        kind = rng.choice(["guard", "guard", "atomic", "if", "do", "do"][: 6 if depth else 3])
        if starts_option and rng.random() < 0.1:
            return "break" if in_loop else "goto @"
        if kind == "guard" or (kind == "atomic" and rng.random() < 0.8):
            text = guard()
        elif kind == "atomic":
            text = f"atomic {{ {rng.choice(['p', '!q'])} -> assert({rng.choice(['q', '!p', 'p || q'])}) }}"
        else:
            options = [sequence(depth - 1, in_loop or kind == "do", True) for _ in range(rng.randint(1, 2))]
            if not starts_option and rng.random() < 0.4:
                options.insert(rng.randint(0, len(options)), f"else -> {sequence(0, in_loop or kind == 'do', False)}")
            text = f"{kind} {' '.join(f':: {option}' for option in options)} {kind[::-1]}"
        if starts_option or rng.random() < 0.3:
            return text
        names.append(f"{rng.choice(['accept_', 'T'] * 3 + ['end'])}{len(names)}")
        return f"{names[-1]}: {text}"

    names.append("start")
    body = f"start: do {' '.join(f':: {guard()} -> {sequence(2, True, False)}' for _ in range(2))} od; {guard()}"
    return "never { " + re.sub("@", lambda _: rng.choice(names), body) + " }\n"


def spin_matches(claim, words, folder):
    """For each word, whether pan finds the claim matched on a process that spells it out. One build serves them all."""
    letters = [letter for word in words for letter in word.stem + word.loop]
    following, starts = [], []
    for word in words:
        starts.append(start := len(following))
        following += [*range(start + 1, start + len(word.stem + word.loop)), start + len(word.stem)]

    def table(values):
        return "{" + ", ".join(str(int(value)) for value in values) + "}"

    model = f"""
hidden byte P[{len(letters)}] = {table("p" in x for x in letters)};
hidden byte Q[{len(letters)}] = {table("q" in x for x in letters)};
hidden byte N[{len(letters)}] = {table(following)};
short at = 7777;
#define p (P[at])
#define q (Q[at])
active proctype word() {{ do :: at = N[at] od }}
{claim}"""
    (folder / "model.pml").write_text(model)
    subprocess.run(["spin", "-a", "model.pml"], cwd=folder, check=True, capture_output=True)
    for name in ("pan.c", "pan.h"):
        (folder / name).write_text((folder / name).read_text().replace("at = 7777", 'at = atoi(getenv("START"))'))
    subprocess.run(["cc", "-w", "-DNOREDUCE", "-o", "pan", "pan.c"], cwd=folder, check=True)
    runs = [
        subprocess.run(["./pan", "-a", "-w10"], cwd=folder, env={"START": str(x)}, capture_output=True) for x in starts
    ]
    return [int(re.search(rb"errors: (\d+)", run.stdout)[1]) > 0 for run in runs]


def compare_with_spin(seed, folder):
    rng = random.Random(seed)
    claim, words = random_claim(rng), [random_word(rng, "pq") for _ in range(WORDS)]
    automaton = parse(claim)
    ours = [accepts(automaton, word) for word in words]
    assert ours == spin_matches(claim, words, folder), claim
    return ours


@needs_spin
def test_random_claims_match_as_in_spin(tmp_path):
    verdicts = [verdict for seed in range(16) for verdict in compare_with_spin(seed, tmp_path)]
    assert 30 < sum(verdicts) < len(verdicts) - 30


@needs_spin
def test_what_spin_prints_means_its_formula():
    rng = random.Random(0)
    for _ in range(60):
        formula = random_ltl(rng, 5, unary=["!", "[]", "<>"], binary=["&&", "||", "U", "V", "->"])
        claim = subprocess.run(["spin", "-f", formula], capture_output=True, text=True, check=True).stdout
        assert means(claim, formula), formula


def test_what_spot_prints_means_its_formula(spot):
    rng = random.Random(1)
    for _ in range(60):
        formula = random_ltl(rng, 6, atoms=["a", '"x > 1"', "b"])
        for style in ("", "6"):
            assert means(spot.translate(formula, "Buchi", "SBAcc").to_str("spin", style), formula), formula


def test_a_loop_of_two_steps():
    claim = parse("never { accept: do :: p -> q od }")
    assert accepts(claim, Lasso([], [{"p"}, {"q"}]))
    assert not accepts(claim, Lasso([], [{"q"}, {"p"}]))


PROMELA_WORDS = "active timeout np_ run for select int bit chan printf unless do od if fi goto skip never atomic assert"


@pytest.mark.parametrize("name", [*PROMELA_WORDS.split(), "door open", "x = 2", "c?[m]", "a--b", "Tür", "t > 1.5"])
def test_spots_claims_may_use_any_name(spot, name):
    formula = f'G("{name}" -> F done) & F !"{name}"'
    for style in ("", "6"):
        assert means(spot.translate(formula, "Buchi", "SBAcc").to_str("spin", style), formula)


def test_what_is_no_expression_gets_a_warning():
    assert "'p q'" in parse("never { (p q) }").warnings[0]
    assert parse("never { (p) && (x > 1) }").warnings == ()


def test_spaces_make_no_other_comparison_across_files():
    spaced, unspaced = (parse(f"never {{ accept: do :: ({test}) && p od }}") for test in ("x > 0", "x>0"))
    for other in (unspaced, parse(to_hoa(unspaced)), "ltl:G(x >0 & p)", 'ltl:G("x>0" & p)'):
        assert check_equivalence(spaced, other, prover="builtin").proved
        assert check_equivalence(other, spaced, prover="builtin").proved
    assert check_inclusion(Network([spaced, parse("never { !(x>0) }")]), "ltl:false", prover="builtin").proved
    assert check_equivalence(parse('never { "x > 0" }'), parse('never { "x>0" }')).refuted
