"""Wishes as the office decides on them: each a sentence, with what speaks against it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pipeline.app.wish_list import SOFT, Wish, WishList
from pipeline.app.wish_rules import in_words
from pipeline.app.wish_troubles import Troubles
from stages.messages import NOWHERE, Message, Named
from stages.support.sentences import sentence

RULES_WEIGHT = Named("setting", "weights.rules")


def _remarks(wish_list: WishList, troubles: Troubles, wish: Wish) -> Iterator[Message]:
    problem, rule = wish_list.offer.problem, wish_list.as_it_stands(wish)
    if obstacle := wish_list.obstacle(wish):
        yield obstacle
    if not rule:
        return
    if rule != wish_list.as_asked(wish):
        as_decided = rule if wish.decision == "hard" else replace(rule, penalty=SOFT)
        yield Message("Its row now says: {rule}.", rule=sentence(problem, as_decided))
    if cause := troubles.against(rule):
        yield Message("It cannot hold: {cause}.", cause=cause)
    if wish.decision == "hard" and (waivers := troubles.waivers_of(rule)):
        yield Message("A waiver overrides it: {waivers}.", waivers=waivers)
    if wish.decision == "soft" and not problem.weights.rules:
        yield Message("It counts for nothing while {weight} is 0.", weight=RULES_WEIGHT)


def to_decide(wish_list: WishList, wishes: list[Wish], cannot: int) -> list[dict[str, Any]]:
    """One lecturer's wishes. Each is judged beside those that are hard."""
    if not wishes:
        return []
    id = wishes[0].lecturer
    hard = [wish_list.as_it_stands(wish) for wish in wishes if wish.decision == "hard"]
    unplaced = [replace(rule, place=NOWHERE) for rule in hard if rule]
    own_rows = {wish.row for wish in wish_list.accepted[id].values()}
    troubles = Troubles(wish_list.offer.problem, id, cannot, unplaced, own_rows)
    return [
        {
            "key": wish.key,
            "text": in_words(wish.ask, wish_list.as_asked(wish)),
            "decision": wish.decision,
            "canBeAccepted": wish_list.can_be_accepted(wish),
            "remarks": list(_remarks(wish_list, troubles, wish)),
        }
        for wish in wishes
    ]
