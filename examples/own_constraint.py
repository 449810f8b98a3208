"""Add two rules of your own to the Pyomo model of the paper's case, and see what they cost."""

import pyomo.environ as pyo

import gotplan

model = gotplan.build_model("paper")
before = model.solve()

# Node 7 closes two hours after the start, and the depot has three drones for the whole day.
model.pyomo.closing_time = pyo.Constraint(expr=model.arrival("7") <= 2 * 3600)
model.pyomo.depot_fleet = pyo.Constraint(expr=model.launches("0") <= 3)
after = model.solve(time_limit=60)

for label, result in (("As published", before), ("With both rules", after)):
    print(f"{label}: GOT {result.got_s:,.2f} s, {result.status}, route {' '.join(result.route)}")
