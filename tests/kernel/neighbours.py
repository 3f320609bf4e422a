"""The .pxi files of a folder share one namespace, so no import says where a name comes from. A comment has to.

python -m tests.kernel.neighbours   brings those comments up to date.
"""

import re
import textwrap

from tests.support import ROOT

FILES = sorted(ROOT.glob("imc2_plugin/kernel/*/*.pxi"))
COMMENTS = re.compile(r"(?:# From \w+\.px[id]: .*\n(?:#     .*\n)*)+\n")
NO_CODE = re.compile(r'"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\'|#.*')
TYPE = re.compile(r"(?m)^(?:cp?def (?:class|struct|enum)|class|ctypedef \S+) (\w+)")
FUNCTION = re.compile(r"(?m)^(?:cp?def (?!class)[^(=\n]*?|def )(\w+)\(")
BLOCK = re.compile(r"(?m)^cp?def (enum|extern)\b.*\n((?:(?: .*)?\n)*)")
VARIABLE = re.compile(r"(?m)^(?:cdef \w+ )?(\w+) = ")


def code_of(path):
    return NO_CODE.sub("", path.read_text(encoding="utf-8"))


def definitions(code):
    """Each name, with whether it is that of a function."""
    found = dict.fromkeys(TYPE.findall(code) + VARIABLE.findall(code), False)
    found |= dict.fromkeys(FUNCTION.findall(code), True)
    for kind, block in BLOCK.findall(code):
        pattern = r"(?m)^    (\w+)" if kind == "enum" else r"(\w+) *\("
        found |= dict.fromkeys(re.findall(pattern, block), kind == "extern")
    return found


def is_used(name, is_function, code):
    if not is_function:
        return re.search(rf"(?<![\w.]){name}\b", code) is not None
    return re.search(rf"(?<![\w.]){name}\((?!self[,)].*:\s*\n)(?!self\b.*except)|&{name}[,)]", code) is not None


def comments_for(path):
    code, lines = code_of(path), []
    known = set(definitions(code))
    for neighbour in sorted(path.parent.glob("*.px[id]")):
        defined = definitions(code_of(neighbour))
        taken = sorted(name for name in defined.keys() - known if is_used(name, defined[name], code))
        known.update(taken)
        if taken and neighbour.stem != path.stem:
            line = f"# From {neighbour.name}: {', '.join(taken)}"
            lines += textwrap.wrap(line, 120, subsequent_indent="#     ")
    return "".join(f"{line}\n" for line in lines) + ("\n" if lines else "")


def up_to_date(path):
    """The text with its comments right after its docstring."""
    text = COMMENTS.sub("", path.read_text(encoding="utf-8"))
    end = re.match(r'"""[\s\S]*?"""\n\n', text).end()
    return text[:end] + comments_for(path) + text[end:]


if __name__ == "__main__":
    for file in FILES:
        file.write_text(up_to_date(file), encoding="utf-8")
