"""Takes nodes with few neighbours out of a graph, in rounds. Shortest paths between the rest stay as they are."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, run_starts

_MOST_NEIGHBOURS = (3, 4, 5)
_WORTH_A_ROUND = 0.02  # of the nodes


class Edges(NamedTuple):
    tail: Ints
    head: Ints
    forth: Floats  # infinity where there is no way
    back: Floats

    def picked(self, chosen: Mask | Ints) -> Edges:
        return Edges(self.tail[chosen], self.head[chosen], self.forth[chosen], self.back[chosen])

    def turned(self, where: Mask) -> Edges:
        tail, head, forth, back = self
        ends = np.where(where, head, tail), np.where(where, tail, head)
        return Edges(*ends, np.where(where, back, forth), np.where(where, forth, back))


def joined(parts: list[Edges]) -> Edges:
    return Edges(*map(np.concatenate, zip(*parts, strict=True)))


def contracted(edges: Edges, nodes: int, kept: Ints) -> tuple[Edges, Ints, int]:
    """The edges that are left, the new numbers of the kept nodes, and how many nodes there are."""
    edges, random = _distinct(edges), np.random.default_rng(0)
    for most in _MOST_NEIGHBOURS:
        while True:
            number = np.cumsum(mask_of(np.concatenate([edges.tail, edges.head, kept]), nodes)) - 1
            edges = edges._replace(tail=number[edges.tail], head=number[edges.head])
            kept, nodes = number[kept], int(number[-1]) + 1
            going = _unconnected_few(edges, ~mask_of(kept, nodes), most, random)
            if going.sum() <= _WORTH_A_ROUND * nodes:
                break
            edges = _bypassed(edges, going)
    return edges, kept, nodes


def _distinct(edges: Edges) -> Edges:
    """One for each two neighbours, with the best of both directions."""
    edges = edges.picked((edges.tail != edges.head) & np.isfinite(np.minimum(edges.forth, edges.back)))
    edges = edges.turned(edges.tail > edges.head)
    keys = edges.tail << 32 | edges.head
    order = np.argsort(keys, kind="stable")
    starts = run_starts(keys[order])
    forth, back = (np.minimum.reduceat(weights[order], starts) for weights in (edges.forth, edges.back))
    return Edges(edges.tail[order[starts]], edges.head[order[starts]], forth, back)


def _unconnected_few(edges: Edges, may_go: Mask, most: int, random: np.random.Generator) -> Mask:
    """No two are neighbours, so that all can go at once."""
    degree = np.bincount(np.concatenate([edges.tail, edges.head]), minlength=len(may_go))
    going: Mask = may_go & (degree <= most)
    turn, rivals = degree + random.random(len(degree)), going[edges.tail] & going[edges.head]
    tail, head = edges.tail[rivals], edges.head[rivals]
    going[np.where(turn[tail] < turn[head], head, tail)] = False
    return going


def _bypassed(edges: Edges, going: Mask) -> Edges:
    is_touched = going[edges.tail] | going[edges.head]
    spokes = edges.picked(is_touched)
    spokes = spokes.turned(going[spokes.head])
    spokes = spokes.picked(np.argsort(spokes.tail, kind="stable"))
    parts = [edges.picked(~is_touched)]
    for step in range(1, _MOST_NEIGHBOURS[-1]):
        at = np.flatnonzero(spokes.tail[:-step] == spokes.tail[step:])
        one, other = spokes.picked(at), spokes.picked(at + step)
        parts.append(Edges(one.head, other.head, one.back + other.forth, other.back + one.forth))
    return _distinct(joined(parts))
