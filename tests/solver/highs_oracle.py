"""A model file as a textbook 0-1 programme on HiGHS, with a big number that the test vouches for."""

import highspy

EDGE = 0.001


def best_profit(document, most):
    """None if there is no plan. No volume may exceed `most`."""
    highs = highspy.Highs()
    highs.silent()
    for option, value in {"mip_rel_gap": 1e-9, "mip_feasibility_tolerance": 1e-9}.items():
        highs.setOptionValue(option, value)
    nothing = highs.addVariable(0, 0)
    profit, volumes, made = 1 * nothing, {}, {}
    used = {resource["name"]: 1 * nothing for resource in document["resources"]}

    def curve(tiers, pricing, quantity, top):
        picks, parts, total, below, before = [], [], 1 * nothing, 0, 0
        for number, (bound, rate) in enumerate(tiers):
            pick, part, end = highs.addBinary(), highs.addVariable(), top if bound is None else bound
            highs.addConstr(part >= (below + EDGE * (pricing == "all-units" and number > 0)) * pick)
            highs.addConstr(
                part <= (end - EDGE * (pricing == "all-units-from" and number < len(tiers) - 1)) * pick
            )
            total = total + rate * part + (before - rate * below) * (pricing == "incremental") * pick
            picks, parts, below, before = [*picks, pick], [*parts, part], end, before + rate * (end - below)
        highs.addConstr(highs.qsum(picks) == 1)
        highs.addConstr(highs.qsum(parts) == quantity)
        return total

    for item in document["products"]:
        routes = {f"{item['name']}: {route['name']}": route for route in item.get("routes", [])}
        for key, part in {item["name"]: item, **routes}.items():
            add = highs.addIntegral if item.get("integer") else highs.addVariable
            volumes[key], made[key] = add(), highs.addBinary()
            highs.addConstr(volumes[key] >= part.get("min_volume", 0))
            highs.addConstr(volumes[key] <= part.get("max_volume", most) * made[key])
            highs.addConstr(volumes[key] >= (part.get("min_lot") or EDGE) * made[key])
            profit = (
                profit - part.get("variable_cost", 0) * volumes[key] - part.get("fixed_cost", 0) * made[key]
            )
            for name, each in part["usage"].items():
                used[name] = used[name] + each * volumes[key]
        if routes:
            highs.addConstr(highs.qsum(volumes[key] for key in routes) == volumes[item["name"]])
        pricing = item.get("revenue_pricing", "incremental")
        profit = profit + curve(item["revenue"], pricing, volumes[item["name"]], most)
    for resource in document["resources"]:
        quantity = used[resource["name"]]
        if resource.get("cost"):
            top = 6 * most * len(document["products"])
            profit = profit - curve(resource["cost"], resource.get("pricing", "incremental"), quantity, top)
        if levels := [(highs.addBinary(), size, cost) for size, cost in resource.get("steps", [])]:
            highs.addConstr(highs.qsum(pick for pick, _, _ in levels) == 1)
            highs.addConstr(quantity <= highs.qsum(size * pick for pick, size, _ in levels))
            profit = profit - highs.qsum(cost * pick for pick, _, cost in levels)
    for rule in document["rules"]:
        counted = made if rule.get("on") == "made" else volumes
        value = highs.qsum(weight * counted[key] for key, weight in rule["terms"].items())
        highs.addConstr(value >= rule.get("min", -highspy.kHighsInf))
        highs.addConstr(value <= rule.get("max", highspy.kHighsInf))
    highs.maximize(profit)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
