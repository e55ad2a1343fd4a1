"""Every rule of the two proportional functions, in exact fractions. It shares no package code."""

import math
from bisect import bisect_right
from collections import Counter
from fractions import Fraction

import networkx as nx

import nx_fair_cluster as nfc


def exact(number):
    return Fraction(number).limit_denominator(10**6)


def count_is_allowed(count, members, share, ratio, quota, slack):
    low, high = (share * ratio, share / ratio) if ratio else (0, 1)
    low, high = map(exact, quota) if quota else (low, high)
    if slack:
        return low * members - slack < count < high * members + slack
    return low * members <= count <= high * members and bool(count or not low)


class Recount:
    """The rules in `asked`, on some nodes of a networkx graph."""

    def __init__(self, G, nodes, asked):
        self.G, self.asked, groups = G.subgraph(nodes), asked, asked["group_attr"] or []
        groups = groups if isinstance(groups, list) else [groups]
        totals = (own.total for own in groups if isinstance(own, nfc.Counts))
        weight = asked.get("node_weight") or next(totals, None)
        self.people = {node: exact(G.nodes[node][weight]) if weight else 1 for node in nodes}
        self.groups = dict(map(self._members, groups))
        self.component = {
            n: c for c, own in enumerate(nx.connected_components(self.G)) for n in own
        }

    def _members(self, group):
        """The groups' name, and each node's people in each of them."""
        data = self.G.nodes.items()
        if isinstance(group, nfc.Counts):
            (own,), total = group.attributes, group.total
            return total, {n: Counter({own: d[own], "rest": d[total] - d[own]}) for n, d in data}
        name, values = group, {n: d.get(group) for n, d in data}
        if isinstance(group, nfc.Bands):
            name = group.attribute
            values = {n: bisect_right(group.cuts, d[name]) for n, d in data}
        return name, {
            n: Counter({} if v is None else {v: self.people[n]}) for n, v in values.items()
        }

    def sizes(self, parts):
        asked, sizes = self.asked, [sum(map(self.people.get, part)) for part in parts]
        if not all(sizes):
            return False
        if "parts" in asked:
            shares = [1] * len(parts) if isinstance(asked["parts"], int) else asked["parts"]
            is_whole = all(own % 1 == 0 for own in self.people.values())
            down, up = (math.floor, math.ceil) if is_whole else (Fraction, Fraction)
            room, targets = (
                exact(asked["imbalance"]),
                [Fraction(s * sum(sizes), sum(shares)) for s in shares],
            )
            pairs = zip(sizes, targets, strict=True)
            return all(down(t * (1 - room)) <= size <= up(t * (1 + room)) for size, t in pairs)
        if asked["equal_sizes"] and max(sizes) - min(sizes) > max(self.people.values()):
            return False
        large_enough = asked["min_size"] == 1 or min(sizes) >= asked["min_size"]
        return large_enough and max(sizes) <= (asked["max_size"] or sum(sizes))

    def shares(self, parts):
        asked = self.asked
        for name, members in self.groups.items():
            ratio = asked["min_ratio"]
            ratio = exact(ratio.get(name, 0.8) if isinstance(ratio, dict) else ratio)
            totals = sum(members.values(), Counter())
            for counts in (sum(map(members.get, part), Counter()) for part in parts):
                for group, total in totals.items():
                    quota = (asked["shares"] or {}).get(name, {}).get(group)
                    limits = (Fraction(total) / totals.total(), ratio, quota, exact(asked["slack"]))
                    if not count_is_allowed(counts[group], counts.total(), *limits):
                        return False
        return True

    def scores(self, parts):
        given = self.asked.get("scores") or {}

        def mean(nodes, value):
            total = sum(self.people[n] * value(self.G.nodes[n]) for n in nodes)
            return Fraction(total) / sum(map(self.people.get, nodes))

        for name, tolerance in (given if isinstance(given, dict) else {given: 0.1}).items():
            overall = mean(self.G, lambda data, name=name: data[name])
            variance = mean(self.G, lambda data, name=name, at=overall: (data[name] - at) ** 2)
            gaps = (mean(part, lambda data, name=name: data[name]) - overall for part in parts)
            if any(gap**2 > exact(tolerance) ** 2 * variance for gap in gaps):
                return False
        return True

    def about_nodes(self, parts):
        label = {node: c for c, part in enumerate(parts) for node in part}
        asked = {name: self.asked.get(name) or {} for name in ("pinned", "apart", "together")}
        pins = asked["pinned"].items()
        apart = ([label[n] for n in own if n in label] for own in asked["apart"])
        return (
            all(label[n] in (own if isinstance(own, set) else {own}) for n, own in pins)
            and all(len(set(own)) == len(own) for own in apart)
            and all(len(set(map(label.get, own))) == 1 for own in asked["together"])
        )

    def connected(self, parts):
        return not self.asked.get("connected") or all(
            nx.number_connected_components(self.G.subgraph(part))
            == len(set(map(self.component.get, part)))
            for part in parts
        )

    def __call__(self, parts):
        checks = (self.about_nodes, self.sizes, self.shares, self.scores, self.connected)
        return all(check(parts) for check in checks)
