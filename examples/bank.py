"""Two tellers each add 1 to an account, by reading it and then writing it. With no lock, one update can get lost."""

from collections.abc import Iterator
from typing import NamedTuple

from imc2_plugin import System, check_inclusion


class Bank(NamedTuple):
    balance: int = 0
    first: int | str = "ready"  # or the balance that this teller has read, or "done"
    second: int | str = "ready"


def steps(bank: Bank) -> Iterator[tuple[str, Bank]]:
    for teller in ("first", "second"):
        seen = getattr(bank, teller)
        if seen == "ready":
            yield f"{teller} reads", bank._replace(**{teller: bank.balance})
        elif seen != "done":
            yield f"{teller} writes", bank._replace(balance=seen + 1, **{teller: "done"})


BANK = System(
    Bank(),
    steps,
    {"closed": lambda bank: bank.first == bank.second == "done", "correct": lambda bank: bank.balance == 2},
)

if __name__ == "__main__":
    print(check_inclusion(BANK, "ltl:G(closed -> correct)").trace)
