"""The search for k communities within exact bounds on shares, sizes and scores.

It takes one problem, a `Task`, which knows nothing of the arguments that it came from:

    census, bounds     what each node carries, and limits that are linear in those loads
    objectives, costs  the table of objectives, and one row of it for a graph
    structure          pins, homes, units, rivals and connectedness; `guard` is its part in kernels

It minimizes, in this order, the nodes that have no neighbour in their own community and the
objective. It is a memetic multilevel algorithm, after KaFFPaE (Sanders and Schulz, 2012) and
VieClus (Biedermann, Henzinger, Schulz and Schuster, 2018), which refines by simulated annealing.

    solve        the order in which all of the following are tried
    feasibility  whether any table of counts meets the bounds
    search       a population of partitions, and their recombination
    cycle        one V-cycle: coarsen (`levels`), then refine (`anneal`, `moves`) level by level
    leiden       a start that ignores the bounds, which `settle` makes keep the structure
    repair       infeasible labels onto a feasible table, which `mend` finds
    relocate     the same node by node, for any rules
    program      the whole problem as an integer program
    anchored     the search from an earlier partition
    ladder       the highest min_ratio that the search reaches

Shapes: n nodes, k communities, b bounds, and a cell for each combination of groups.
"""
