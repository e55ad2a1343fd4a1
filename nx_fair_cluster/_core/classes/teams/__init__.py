"""Small teams by set partitioning: a lower bound on the friendless, and teams that come near it.

In any team, let everybody who has a friend there point to one. The team then falls into circles:
sets of people in which all but a root have chosen somebody. So it is enough to cover everybody
with circles that can be packed into teams, at a cost of 1 for each root who is friendless.

    packing   the count vectors that can grow into a team, and how two of them merge
    circles   lists the circles
    program   solves the linear program by column generation (Gilmore and Gomory, 1961), with
              `cuts`, and takes a Lagrangian bound from its duals
    scores    splits the vectors by a score's sum, for a program that evens that out too
    diving    gets whole circles from it
    search    runs these, and has the annealer mend what the program left out

The program leaves out the rules that circles cannot carry, so its bound holds with them too.
"""
