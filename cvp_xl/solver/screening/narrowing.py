"""What a node's prices leave for a solver: the structure without the pieces that lose too much."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cvp_xl.solver.formulations.pieces import Piece
from cvp_xl.solver.formulations.structure import Quantity, Structure
from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of
from cvp_xl.solver.screening.blocks import Block
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.screening.points import Points


def option_losses(points: Points, pieces: Indices, losses: Floats) -> Floats:
    """By piece, the least that a plan with its option loses."""
    own = np.minimum(losses[points.low_end[pieces]], losses[points.high_end[pieces]])
    if not points.has_blocks:
        return own
    starts = starts_of(points.option[pieces])
    return np.repeat(np.minimum.reduceat(own, starts), np.diff(starts, append=len(own)))


def narrowed(
    structure: Structure,
    owners: Owners,
    points: Points,
    pieces: Indices,
    losses: Floats,
    room: float,
    core: bool,
) -> Structure:
    """The structure without what loses more than `room` against the bound. Chains are left as they are.

    A `core` is smaller still and proves nothing: a volume stays on its bend point unless the whole
    piece beside it is within `room`.
    """
    quantities = list(structure.quantities)
    at_low, at_high = losses[points.low_end[pieces]], losses[points.high_end[pieces]]
    owner_of, singles = points.piece_owner[pieces], len(owners.singles)
    keep = (np.minimum(at_low, at_high) <= room) & (owner_of < singles + len(owners.blocks))
    columns = (owner_of, pieces - points.first_piece[owner_of], at_low, at_high, points.market[owner_of] < 0)
    kept: list[list[Piece]] = [[] for _ in owners.singles]
    corners: list[list[int]] = [[] for _ in owners.blocks]
    for owner, number, low_loss, high_loss, is_straight in zip(
        *(column[keep].tolist() for column in columns), strict=True
    ):
        if owner >= singles:
            corners[owner - singles].append(number)
            continue
        quantity = quantities[owners.singles[owner]]
        piece = quantity.pieces[number]
        if max(low_loss, high_loss) > room and (
            (quantity.integer and is_straight) or (core and not quantity.of_resource)
        ):
            share = (room - min(low_loss, high_loss)) / abs(low_loss - high_loss)
            reach = math.floor((piece.high - piece.low) * share + 1e-6) if not core else 0
            low, high = (
                (piece.low, piece.low + reach) if low_loss < high_loss else (piece.high - reach, piece.high)
            )
            piece = Piece(low, high, *piece[2:])
        _append(kept[owner], piece)
    for index, own in zip(owners.singles, kept, strict=True):
        quantities[index] = quantities[index].among(own)
    for block, numbers in zip(owners.blocks, corners, strict=True):
        for at, index in enumerate(block.members):
            quantities[index] = _at_corners(quantities[index], block, at, numbers, core)
    return replace(structure, quantities=quantities)


def _at_corners(
    quantity: Quantity, block: Block, member: int, corners: Sequence[int], core: bool
) -> Quantity:
    """A block's quantity on the pieces that some corners lie on; in a `core`, only between the corners."""
    amounts: dict[int, list[float]] = {}
    for number in corners:
        run, amount, *_ = block.corners[number][member]
        amounts.setdefault(run, []).append(amount)
    if len(block.runs[member]) > len(quantity.pieces):
        counts = [amount for each in amounts.values() for amount in each]
        return quantity.among([Piece(min(counts), max(counts), *quantity.pieces[0][2:])] if counts else [])
    kept: list[Piece] = []
    runs = (number for number, run in enumerate(block.runs[member]) for _ in run)
    for piece, run in zip(quantity.pieces, runs, strict=True):
        if (
            run in amounts
            and piece.low <= (high := max(amounts[run]))
            and (low := min(amounts[run])) <= piece.high
        ):
            if core and quantity.integer:
                low, high = math.floor(low), math.ceil(high)
            _append(kept, Piece(max(piece.low, low), min(piece.high, high), *piece[2:]) if core else piece)
    return quantity.among(kept)


def _append(pieces: list[Piece], piece: Piece) -> None:
    """A piece that has shrunk to its neighbour's end point adds nothing."""
    if pieces and pieces[-1].joins(piece):
        if piece.low == piece.high:
            return
        if pieces[-1].low == pieces[-1].high:
            pieces.pop()
    pieces.append(piece)
