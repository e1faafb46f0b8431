"""A formula in conjunctive normal form, with the solver CaDiCaL from `python-sat`.

A literal is the number of a variable, or its negative for the opposite.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self

TRUE, FALSE = 1, -1  # variable 1 is always true
_FIRST_CONFLICTS, _SECONDS_AT_ONCE = 500, 0.25


class Formula:
    """A growing set of clauses that can be solved many times. Use it in a `with` statement.

    `first_guess` is the value that the solver tries first for each variable. In a formula that
    `is_large`, it does not stop to simplify the clauses, which would delay Ctrl-C by many seconds.
    """

    def __init__(self, first_guess: bool = True, is_large: bool = False) -> None:
        from pysat.solvers import Cadical195

        self._solver, self._variables = Cadical195(), 1
        # The stable mode is the one for formulas that have a solution.
        self._solver.configure(
            {"stabilizeonly": 1, "phase": int(first_guess), "inprocessing": int(not is_large)}
        )
        self._solver.add_clause([TRUE])
        self._model: list[int] = []
        # In the main thread, python-sat catches Ctrl-C itself and leaves the solver broken.
        self._thread = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown()
        self._solver.delete()

    def variable(self) -> int:
        """A new variable."""
        self._variables += 1
        return self._variables

    def add(self, literals: Sequence[int]) -> None:
        """Require that at least one of the literals is true."""
        if TRUE not in literals:
            self._solver.add_clause(literals)

    def solve(
        self,
        assumed: Iterable[int] = (),
        conflicts: float = float("inf"),
        pause: Callable[[], None] = lambda: None,
    ) -> bool | None:
        """Whether all clauses can hold with these literals true; None after so many conflicts.

        It calls `pause` a few times a second, which may raise to end the search.
        """
        assumed, budget = list(assumed), _FIRST_CONFLICTS
        while conflicts > 0:
            pause()
            began = time.perf_counter()
            self._solver.conf_budget(budget)
            answer: bool | None = self._thread.submit(self._solver.solve_limited, assumed).result()
            if answer is not None:
                self._model = self._solver.get_model() if answer else []
                return answer
            conflicts -= budget
            budget *= 2 if time.perf_counter() - began < _SECONDS_AT_ONCE else 1
        return None

    def holds(self, literal: int) -> bool:
        """Whether a literal is true in the last solution. A variable in no clause is false."""
        variable = abs(literal)
        return (variable <= len(self._model) and self._model[variable - 1] > 0) == (literal > 0)

    def blamed(self) -> list[int]:
        """Those of the assumed literals that suffice for the last answer of False."""
        return list(self._solver.get_core() or ())
