"""The search for classes of given sizes, under a school's rules.

Within the rules it minimizes, in this order: the moves from an earlier placement; the friendless,
who have none of their choices in their class; and minus the weight of the choices kept.

    cohort     the problem, as arrays
    blocks     which classes go to which people, where some may not mix
    conflict   whether the hard constraints can hold, by an integer program
    relax      first feasible labels, with the soft limits widened no more than need be
    search     the runs of `anneal`, whose moves are in `proposals` and whose costs in `state`

Shapes: n people, k classes, s scores, and a column for each counted value; column 0 is everybody.
"""
