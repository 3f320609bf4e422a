import json
import subprocess

from tests.support import COMMAND, FIGURE1_A, FIGURE1_B, hoa

BAD_REQUESTS = {
    b"not json": "not JSON",
    b"\xff\xfe{": "not JSON",
    b"[" * 100_000: "not JSON",
    b"[1]": "a JSON object",
    b'{"op": "dance"}': "no op 'dance'",
    b'{"op": "check", "a": "A", "b": "C"}': "under the name 'C'",
    b'{"op": "check", "a": "A", "b": "B", "seed": 1}': "no field 'seed'",
    b'{"op": "check", "a": "A", "b": "B", "options": {"epsilon": 0}}': "epsilon must be",
    b'{"op": "check", "a": "A", "b": "B", "options": {"a": 0}}': "no option 'a'",
    b'{"op": "load", "name": "C", "path": "-"}': "standard input",
    b'{"op": "load", "name": "C", "text": "a,p->"}': "C:1:6",
    b'{"op": "load", "name": "C", "text": "\\ud800"}': "Unicode",
    b'{"op": "membership", "automaton": "A", "loop": []}': "at least one letter",
    b'{"op": "membership", "automaton": "A", "loop": [1]}': "a letter is",
}


def test_a_conversation():
    with subprocess.Popen([*COMMAND, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:

        def send(line):
            server.stdin.write(line + b"\n")
            server.stdin.flush()
            return json.loads(server.stdout.readline())

        def ask(op, **fields):
            reply = send(json.dumps({"id": 7, "op": op, **fields}).encode())
            assert (reply["id"], reply["ok"]) == (7, True)
            return reply["result"]

        assert ask("load", name="A", path=str(FIGURE1_A))["states"] == 2
        ask("load", name="B", text=FIGURE1_B.read_text())
        for line, cause in BAD_REQUESTS.items():
            reply = send(line)
            assert reply["ok"] is False
            assert cause in reply["error"]
        assert ask("check", a="A", b="B", options={"seed": 4})["counterexample"]["word"] == "a; cycle{b}"
        assert ask("equivalence", a="A", b={"path": str(FIGURE1_A)})["verdict"] == "no-counterexample"
        assert ask("membership", automaton="A", stem=["a"], loop=["b"])["accepted"] is True
        assert ask("membership", automaton="B", word="a; cycle{b}")["accepted"] is False
        misspelt = ask("membership", automaton={"text": hoa("State: 0")}, loop=[["p", "qq"]])
        assert misspelt["warnings"] == ["the word has names that <text> does not know: 'qq'"]
        ask("unload", name="A")
        assert send(b'{"op": "unload", "name": "A"}')["ok"] is False
    assert server.returncode == 0


def test_every_question_goes_by_its_command(tmp_path):
    a, b, proof = {"path": str(FIGURE1_A)}, {"path": str(FIGURE1_B)}, str(tmp_path / "proof")
    requests = [
        {"op": "equiv", "a": a, "b": b},
        {"op": "universal", "a": a},
        {"op": "universality", "a": b, "options": {"prover": "auto"}},
        {"op": "complement", "a": a, "b": b},
        {"op": "check", "a": b, "b": a, "certificate": proof},
        {"op": "verify", "a": b, "b": a, "certificate": proof},
        {"op": "verify", "a": a, "b": b, "certificate": proof},
        {"op": "accepts", "automaton": a, "word": "cycle{b}"},
        {"op": "info", "automaton": a},
        {"op": "check", "a": b, "b": a, "certificate": a["path"]},
    ]
    done = subprocess.run(
        [*COMMAND, "serve"], input="\n".join(map(json.dumps, requests)), capture_output=True, text=True
    )
    *replies, refusal = map(json.loads, done.stdout.splitlines())
    *checks, accepts, info = (reply["result"] for reply in replies)
    verdicts = ["not-equivalent", "not-universal", "universal", "not-complement", "included", "included", "unknown"]
    assert [check["verdict"] for check in checks] == verdicts
    assert (checks[-2]["valid"], checks[-1]["valid"], accepts["accepted"], info["states"]) == (True, False, True, 2)
    assert "would be overwritten" in refusal["error"]
