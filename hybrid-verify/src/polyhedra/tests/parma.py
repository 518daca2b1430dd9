"""Reads the kernel's claims as JSON, and prints each one that the Parma Polyhedra Library disputes."""

import json
import operator
import sys
from typing import Any

from ppl import Linear_Expression, NNC_Polyhedron

DIMENSIONS: int = 3
RELATIONS: dict[str, Any] = {"==": operator.eq, ">=": operator.ge, ">": operator.gt}
Rows = list[tuple[list[str], str]]


def projection(rows: Rows) -> NNC_Polyhedron:
    result = NNC_Polyhedron(max([DIMENSIONS] + [len(entries) - 1 for entries, _ in rows]), "universe")
    for (constant, *factors), relation in rows:
        result.add_constraint(RELATIONS[relation](Linear_Expression([int(it) for it in factors], int(constant)), 0))
    result.remove_higher_space_dimensions(DIMENSIONS)
    return result


def is_covered(part: NNC_Polyhedron, union: list[NNC_Polyhedron]) -> bool:
    if part.is_empty() or not union:
        return bool(part.is_empty())
    for constraint in union[0].minimized_constraints():
        form = Linear_Expression(list(constraint.coefficients()), constraint.inhomogeneous_term())
        sides = [form <= 0] if constraint.is_strict_inequality() else [form < 0]
        for side in sides + ([form > 0] if constraint.is_equality() else []):
            outside = NNC_Polyhedron(part)
            outside.add_constraint(side)
            if not is_covered(outside, union[1:]):
                return False
    return True


def agrees(claim: dict[str, Any]) -> bool:
    theirs = [projection(rows) for rows in claim["cases"]]
    ours = [projection(rows) for rows in claim["result"]]
    if claim["operation"] != "hull":
        return all(is_covered(part, ours) for part in theirs) and all(is_covered(part, theirs) for part in ours)
    theirs[0].poly_hull_assign(theirs[1])
    holds_both = ours[0].contains(theirs[0])
    for hull in (ours[0], theirs[0]):
        hull.topological_closure_assign()
    return bool(holds_both and ours[0] == theirs[0])


claims: list[dict[str, Any]] = json.load(sys.stdin)
disputed = [claim for claim in claims if not agrees(claim)]
for claim in disputed[:5]:
    print(claim)
print(len(claims) - len(disputed), "agree")
