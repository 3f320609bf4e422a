"""Small random programs over the whole language. Most have a few hundred states, and few have an error at run time."""

import random
import re

DECLARATIONS = """\
#define LIMIT 3
#define next(v) ((v + 1) % LIMIT)
#if defined(LIMIT) && LIMIT > 2
mtype = { red, green, blue };
#else
this is left out
#endif
mtype:size = { small, large };
typedef Pair { byte left = 1; bit cell[2] };
byte x, y = 1, row[LIMIT] = { 2, 0, 1 };
bit flag; short low = -1; unsigned tiny : 2; int wide;
mtype colour = red; mtype:size shape;
Pair pair;
chan queue = [2] of { mtype, byte };
chan pairs = [1] of { Pair };
chan links[2] = [1] of { bit };
chan mail = [1] of { chan };
inline bump(v) { v = next(v) }
inline drain(v) { do :: v > 0 -> v-- :: else -> break od }
inline after(v) { return next(v) }
"""
NUMBERS = ["x", "y", "own", "tiny", "flag", "row[x % LIMIT]", "pair.left", "pair.cell[flag]", "_pid", "0", "1", "2"]
GLOBALS = ["x", "y", "tiny", "flag", "row[y % LIMIT]", "len(queue)", "pair.left"]
PLACES = ["x", "x", "y", "own", "row[y % LIMIT]", "pair.left"]
COLOURS = ["red", "green", "blue"]
OPERATORS = ["+", "-", "*", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"]


class Program:
    """`text` has no claim. `formula` and `claim` may each be added to it."""

    def __init__(self, seed, is_for_spin=True):
        """If it is not for Spin, it may loop inside atomic, and may fail in more ways."""
        self.is_for_spin = is_for_spin
        rng = self.rng = random.Random(seed)
        self.features = {name for name in FEATURES if rng.random() < 0.3}
        self.labels, self.names, self.watched, self.has_run = [], 0, [], False
        self.has_rendezvous = "rendezvous" in self.features
        self.spin_answers_enabled = False
        processes = [self.process(name) for name in ["P", "Q", "R"][: rng.choice([1, 2, 2, 2, 3])]]
        helper = "proctype Helper(byte own; chan back) { chan box = [1] of { bit }; mail!box; back!own; box?_ }\n"
        self.text = (
            DECLARATIONS + "chan meet = [0] of { byte };\n" * self.has_rendezvous + helper + "\n".join(processes)
        )
        self.formula = f"ltl stated {{ {self.temporal(3)} }}\n"
        self.claim = self.never()

    def pick(self, *texts):
        return self.rng.choice(texts)

    def process(self, name):
        self.labels, self.proctype = [], name
        body = self.sequence(self.rng.randint(2, 4), 2, "")
        if self.rng.random() < 0.4:
            body = f"do :: {self.guard('')} -> {body} :: {self.pick('else', 'y != 3')} -> {self.effect('')} od"
        for _ in range(body.count("goto ?")):
            body = body.replace("goto ?", f"goto {self.rng.choice([*self.labels, 'last'])}", 1)
        provided = f" provided ({self.state()})" * ("provided" in self.features and self.rng.random() < 0.5)
        head = self.pick(*[f"active proctype {name}(){provided}"] * 5, f"active [2] proctype {name}()")
        if name == "R" and self.rng.random() < 0.5:
            head, self.watched = "init", [x for x in self.watched if not x.startswith("R@")]
        first = self.pick("", " = 1", " = _pid % 2")
        if name == "P":  # whether an else is enabled depends, for Spin, on the options of the process that asks
            self.spin_answers_enabled = not (self.has_rendezvous or re.search("else|for|drain", body))
        return f"{head} {{\n  byte own{first}; chan found = links[0];\n  {body};\nlast: skip\n}}"

    def sequence(self, length, depth, inside):
        """`inside` has a for atomic, d for d_step, l for a loop, and u for unless."""
        steps = [self.statement(depth, inside)]
        for _ in range(length - 1):
            steps += [self.pick("; ", " -> ", "\n  "), self.label(inside), self.statement(depth, inside)]
        if "l" in inside and self.rng.random() < 0.3:
            steps.append("; break")
        elif "goto" in self.features and "d" not in inside and self.rng.random() < 0.2:
            steps.append("; goto ?")
        return "".join(steps)

    def label(self, inside):
        if "d" in inside or self.rng.random() < 0.7:
            return ""
        self.names += 1
        name = f"{self.pick('at', 'at', 'end', 'accept', 'progress')}{self.names}"
        self.labels += [name] * ("a" not in inside)
        self.watched += [f"{self.proctype}@{name}"] * ("a" not in inside)
        return f"{name}: "

    def statement(self, depth, inside):
        if depth and self.rng.random() < 0.45:
            return self.compound(depth - 1, inside)
        if ("d" not in inside or not self.is_for_spin) and self.rng.random() < 0.35:
            return self.guard(inside)
        return self.effect(inside)

    def compound(self, depth, inside):
        kinds = ["if", "if", "do", "atomic", "block"] + [x for x in ("d_step", "unless", "for") if x in self.features]
        kind, length = self.rng.choice(kinds), self.rng.randint(1, 3)
        if kind == "if" or (kind == "do" and set(inside) & set("ad") and self.is_for_spin):
            return f"if {self.options(depth, inside)} fi"
        if kind == "do":
            return f"do {self.options(depth, inside + 'l')} od"
        if kind == "for":
            head = self.pick("own : 0 .. 1", "own : x .. 2", "own in row")
            body = self.pick("x = next(x)", "row[own] = y % LIMIT", "if :: flag -> break :: else fi")
            return f"skip; for ({head}) {{ {body} }}"
        if kind == "d_step":
            inner = inside.replace("l", "") + "d"
            first = self.state() if "d" not in inside else "skip"
            return f"d_step {{ {first}; {self.sequence(length, depth, inner)} }}"
        if kind == "unless" and not set(inside) & set("ad"):
            escape = f"{self.guard(inside)}; {self.effect(inside)}"
            return f"skip; {{ {self.sequence(length, depth, inside + 'u')} }} unless {{ {escape} }}"
        if kind == "atomic":
            return f"atomic {{ {self.sequence(length, depth, inside + 'a')} }}"
        return f"{{ {self.sequence(length, depth, inside)} }}"

    def options(self, depth, inside):
        firsts = [self.state() if "d" in inside else self.guard(inside) for _ in range(self.rng.randint(1, 2))]
        if "d" not in inside and self.rng.random() < 0.3:
            firsts[0] = self.pick(
                f"atomic {{ {firsts[0]}; {self.effect(inside + 'a')} }}", f"if :: {firsts[0]} :: y > 1 fi"
            )
        firsts += ["else"] * ("d" in inside or self.rng.random() < 0.5)
        self.rng.shuffle(firsts)
        return " ".join(f":: {first} -> {self.sequence(self.rng.randint(1, 2), depth, inside)}" for first in firsts)

    def guard(self, inside):
        guards = [f"({self.number(2)})", f"({self.number(1)}) != 1", "true", f"{self.number(0)} < 3"]
        for feature, texts in self.guards().items():
            guards += texts * (feature in self.features)
        return self.rng.choice(guards)

    def guards(self):
        colour, place, value = self.rng.choice(COLOURS), self.rng.choice(PLACES), f"({self.number(1)}) & 1"
        # Spin undoes a receive on the wrong channel if the receive changes the channel's index.
        link = "links[x & 1]?flag" if self.is_for_spin else "links[flag]?flag"
        return {
            "queue": [
                *(f"queue{x}{colour}, {value}" for x in ("!", "!", "!!")),
                *(
                    f"queue{x}{self.pick(colour, 'colour', '_')}({self.pick(place, '1', 'eval(flag)')})"
                    for x in ("?", "??")
                ),
                self.pick(
                    f"queue?<colour, {place}>;  skip", f"queue?[{colour}, _]", "queue??[_, 1]", "len(queue) == 1"
                ),
            ],
            "rendezvous": [f"meet!{value}", "meet!1", f"meet?{place}", f"meet?{self.pick('1', 'eval(flag)', '_')}"] * 2,
            "channels": ["pairs!pair", "pairs?pair", "found!flag", link, "mail?found", "mail!links[1]"],
            "timeout": ["timeout"],
            "processes": ["_nr_pr < 3", "_last != _pid", "pc_value(0) > 4"],
            "enabled": ["enabled(0)"] * (not self.is_for_spin or self.spin_answers_enabled),
        }

    def effect(self, inside):
        place = self.rng.choice(PLACES)
        effects = [
            *[f"{place} = ({self.number(2)}) & {self.pick(1, 1, 3)}"] * 4,
            self.pick("flag++", "tiny--", "tiny = tiny + 3", "low = -low * 32768 / 3", "wide = low << 17 >> 2"),
            self.pick("colour = blue", "shape = large", "pair.cell[flag] = !flag", "y = -7 / 2 % 3 + 1"),
            self.pick("skip", "skip; skip", 'printf("%d\\n", x)', "printm(colour)"),
            self.pick("bump(x)", "drain(y)", "own = after(x)"),
            f"assert({self.number(1)} || x != 1)",
        ]
        if "select" in self.features and "d" not in inside:
            effects.append("skip; " + self.pick("select (x : 0 .. 2)", "select (own : y % 2 .. 2)"))
        if "declarations" in self.features:
            self.names += 1
            effects.append(f"skip; byte late{self.names}{self.pick('', ' = x')}; late{self.names} = !late{self.names}")
        if "errors" in self.features:
            effects.append(self.pick("x = row[x + y]", "row[own + 1] = 0"))
        if "errors" in self.features and not self.is_for_spin:
            effects.append(self.pick("x = 2 / y", "found = 0", "queue!red", "queue?_, _, _", "found!1, 1", "found?[1]"))
        if "run" in self.features and "d" not in inside and not self.has_run:
            self.has_run = True
            effects = [f"if :: atomic {{ _nr_pr < 4 -> {self.pick('', 'x = ')}run Helper(1, links[0]) }} :: else fi"]
        return self.rng.choice(effects)

    def number(self, depth):
        if depth == 0 or self.rng.random() < 0.3:
            return self.rng.choice(NUMBERS)
        left, right = self.number(depth - 1), self.number(depth - 1)
        if self.rng.random() < 0.2:
            return self.pick(f"!({left})", f"~({left})", f"(flag -> {left} : {right})")
        return self.pick("{} {} {}", "({} {} {})").format(left, self.rng.choice(OPERATORS), right)

    def state(self):
        return f"({self.rng.choice(GLOBALS)} {self.pick('==', '!=', '<', '>=')} {self.pick(0, 1, 1, 2)})"

    def proposition(self):
        remote = [*self.watched, "(P[0]:own == 1)"]
        return self.rng.choice(remote) if self.rng.random() < 0.3 else self.state()

    def temporal(self, depth):
        if depth == 0 or self.rng.random() < 0.15:
            return self.proposition()
        if self.rng.random() < 0.6:
            return f"{self.pick('[]', '<>', '[]', '<>', '!', 'always', 'eventually')} ({self.temporal(depth - 1)})"
        return f"{self.temporal(depth - 1)} {self.pick('U', 'W', 'V', '->', '&&', '||')} {self.temporal(depth - 1)}"

    def never(self):
        one, two, three = (self.proposition() for _ in range(3))
        ending = self.pick(
            f"accept: do :: {two} :: !{three} -> break od; false",
            f"{two}; {three}",
            f"do :: assert({two}) od",
            f"accept: if :: {two} -> goto accept :: else -> goto start fi",
            f"do :: atomic {{ {two} -> assert({three}) }} :: !{two} od",
        )
        return f"never stated {{ start: do :: true :: {one} -> break od; {ending} }}\n"


FEATURES = [
    *("queue", "rendezvous", "channels", "timeout", "processes", "enabled", "provided", "goto"),
    *("d_step", "unless", "for", "select", "declarations", "run", "errors"),
]
