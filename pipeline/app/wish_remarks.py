"""Wishes as the office decides on them: each a sentence, with what speaks against it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pipeline.app.replies.asks import ROOM
from pipeline.app.wish_list import SOFT, Wish, WishList
from pipeline.app.wish_rules import in_words
from pipeline.app.wish_troubles import MOST_NAMED, Troubles
from stages.messages import Message, Named, listed
from stages.problem import RuleRow
from stages.support.sentences import sentence

RULES_WEIGHT = Named("setting", "weights.rules")
DECIDED = {
    "hard": "It takes the place of “{wish}”, which you had made hard.",
    "soft": "It takes the place of “{wish}”, which you had made soft.",
    "no": "It takes the place of “{wish}”, which you had refused.",
}


def _troubles(wish_list: WishList, wish: Wish, cannot: int, kept: list[RuleRow]) -> Troubles:
    aside = {each.row for each in wish_list.accepted[wish.lecturer].values()}
    if wish.ask.topic == ROOM and not wish_list.is_in_the_table(wish):
        aside |= {row.number for row in wish_list.kinds.rows}  # they will give way to it
    return Troubles(wish_list.offer.problem, wish.lecturer, cannot, kept, aside)


def _remarks(wish_list: WishList, wish: Wish, wishes: list[Wish], cannot: int) -> Iterator[Message]:
    """It is judged beside the lecturer's hard wishes, and if it is soft then beside all."""
    problem, rule = wish_list.offer.problem, wish_list.as_it_stands(wish)
    if obstacle := wish_list.obstacle(wish):
        yield obstacle
    if not rule:
        return
    if rule != wish_list.as_asked(wish):
        as_decided = rule if wish.decision == "hard" else replace(rule, penalty=SOFT)
        yield Message("Its row now says: {rule}.", rule=sentence(problem, as_decided))
    hard = wish_list.rules_of(each for each in wishes if each.decision == "hard")
    accepted = wish_list.rules_of(each for each in wishes if each.decision != "no")
    troubles = _troubles(wish_list, wish, cannot, hard)
    # As soft rows, so that no waiver lifts them.
    together = _troubles(wish_list, wish, cannot, [replace(r, penalty=SOFT) for r in accepted])
    if cause := troubles.against(rule):
        yield Message("It cannot hold: {cause}.", cause=cause)
    elif wish.decision == "soft" and (cause := together.against(rule)):
        yield Message("It cannot hold together with their other wishes: {cause}.", cause=cause)
    if wish.decision == "hard" and (waivers := troubles.waivers_of(rule)):
        yield Message("A waiver overrides it: {waivers}.", waivers=waivers)
    if wish.decision == "soft" and not problem.weights.rules:
        yield Message("It counts for nothing while {weight} is 0.", weight=RULES_WEIGHT)


def _classes(ids: list[str]) -> Message:
    return listed((Named("meeting", id) for id in dict.fromkeys(ids)), MOST_NAMED)


def _about_learned_kinds(wish_list: WishList, wish: Wish, rule: RuleRow) -> Iterator[Message]:
    if not wish_list.is_in_the_table(wish) and (classes := wish_list.kinds.to_move(rule)):
        yield Message(
            "If you accept it, it outranks the kind of room that was learned for {classes}:"
            " as hard it takes its place, and as soft it is allowed too.",
            classes=_classes(classes),
        )
    elif wish.row and (classes := wish_list.kinds.moved(rule)):
        yield Message(
            "It outranks the kind of room that was learned for {classes}."
            " That holds again if you refuse the wish.",
            classes=_classes(classes),
        )


def _notes(wish_list: WishList, wish: Wish) -> Iterator[Message]:
    """What else the office should know before it decides."""
    if earlier := wish.earlier:
        said = in_words(earlier.ask, wish_list.as_asked(earlier))
        yield Message(DECIDED[earlier.decision], wish=said)
    if wish.ask.topic == ROOM and (rule := wish_list.as_it_stands(wish)):
        yield from _about_learned_kinds(wish_list, wish, rule)


def to_decide(wish_list: WishList, wishes: list[Wish], cannot: int) -> list[dict[str, Any]]:
    """One lecturer's wishes."""
    return [
        {
            "key": wish.key,
            "text": in_words(wish.ask, wish_list.as_asked(wish)),
            "decision": wish.decision,
            "canBeAccepted": wish_list.can_be_accepted(wish),
            "remarks": list(_remarks(wish_list, wish, wishes, cannot)),
            "notes": list(_notes(wish_list, wish)),
        }
        for wish in wishes
    ]
