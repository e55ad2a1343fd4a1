"""The search for k communities within exact bounds on shares and sizes.

It minimizes, in this order, the nodes that have no neighbour in their own community and

    the sum over communities c of  cut(c) + resolution * vol(c)^2 / vol     (modularity), or
                                   cut(c) / vol(c)  or  cut(c) / size(c)    (NCut, RatioCut).

It is a memetic multilevel algorithm, after KaFFPaE (Sanders and Schulz, 2012) and VieClus
(Biedermann, Henzinger, Schulz and Schuster, 2018), with simulated annealing as its refinement.

    feasibility  whether any table of counts meets the bounds
    search       a population of partitions, and their recombination
    cycle        one V-cycle: coarsen (`levels`), then refine (`anneal`, `moves`) level by level
    leiden       a start that ignores the bounds
    repair       infeasible labels onto a feasible table, which `mend` finds
    anchored     the search with pins, or from an earlier partition

Shapes: n nodes, k communities, b bounds, and a cell for each combination of groups.
"""
