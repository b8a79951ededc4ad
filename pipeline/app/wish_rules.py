"""A lecturer's wish as a rule, and as a sentence."""

from pipeline.app.replies.asks import BACK_TO_BACK, DAYS, HOURS, ROOM, Ask
from pipeline.app.wish_offer import OTHER_ROOMS, Offer, slots_in
from pipeline.read.parted import are_always_parted
from stages.messages import NOTHING, Message, Named, counted, listed, quoted
from stages.problem import RuleRow


def _back_to_back(offer: Offer, lecturer: str, meetings: tuple[str, ...]) -> RuleRow:
    """Single blocks form one run in any order, with all the lecturer's sections.

    Several blocks of a meeting lie on several days. Then the one with more blocks leads, since each
    block of the other needs one to follow.
    """
    classes = offer.classes(lecturer)
    blocks = {id: len(classes[id][0].blocks) for id in meetings}
    if max(blocks.values()) == 1 or len(meetings) == 1:
        return RuleRow("grouped", meetings, (lecturer,))
    in_order = sorted(meetings, key=lambda id: (-blocks[id], len(classes[id])))
    return RuleRow("consecutive", tuple(in_order), (lecturer,))


def rule_for(offer: Offer, lecturer: str, ask: Ask) -> RuleRow:
    """The hard one, for a wish without an obstacle. It binds only what this lecturer teaches."""
    if ask.topic == DAYS:
        return RuleRow("max_days", lecturers=(lecturer,), value=int(ask.what))
    if ask.topic == HOURS:
        slots = slots_in(offer.problem.calendar, float(ask.what))
        return RuleRow("max_slots", lecturers=(lecturer,), value=slots)
    if ask.topic == ROOM:
        return RuleRow("in_rooms", ask.meetings, (lecturer,), rooms=offer.kinds[ask.what])
    return _back_to_back(offer, lecturer, ask.meetings)


def obstacle_to(offer: Offer, lecturer: str, ask: Ask) -> Message:
    """Why no rule can say it."""
    problem, classes = offer.problem, offer.classes(lecturer)
    if gone := [quoted(each) for each in ask.meetings if each not in classes]:
        return Message("This lecturer no longer has {classes}.", classes=listed(gone))
    if ask.topic == ROOM and ask.what not in offer.kinds:
        return Message("There is no longer a kind of room {kind}.", kind=quoted(ask.what))
    if ask.topic == HOURS and not slots_in(problem.calendar, float(ask.what)):
        return Message("That is less than one slot.")
    if ask.topic == BACK_TO_BACK:
        if sum(len(classes[id]) for id in ask.meetings) < 2:
            return Message("That takes two classes.")
        if are_always_parted(problem, problem.may_bind(rule_for(offer, lecturer, ask))):
            return Message("They are never taught in the same week.")
    return NOTHING


def _about_classes(ask: Ask, rule: RuleRow | None) -> Message:
    if rule and rule.name == "consecutive" and len(rule.meetings) == 2:
        first, second = (Named("meeting", id) for id in rule.meetings)
        key = "Each block of {second} straight after one of {first}"
        return Message(key, first=first, second=second)
    classes = listed(Named("meeting", id) for id in ask.meetings)
    if ask.topic == BACK_TO_BACK and len(ask.meetings) == 1:
        return Message("Their sections of {classes} back to back", classes=classes)
    if ask.topic == BACK_TO_BACK:
        return Message("{classes} back to back", classes=classes)
    return Message(
        "{classes} in one of the other rooms{rooms}"
        if ask.what == OTHER_ROOMS
        else "{classes} in a room of the kind {kind}{rooms}",
        classes=classes or Message("All their classes"),
        kind=quoted(ask.what),
        rooms=Message(" ({ids})", ids=listed(rule.rooms, 4, "or")) if rule else NOTHING,
    )


def in_words(ask: Ask, rule: RuleRow | None) -> Message:
    if ask.topic == DAYS:
        return Message("At most {days} a week", days=counted(int(ask.what), "day"))
    if ask.topic != HOURS:
        return _about_classes(ask, rule)
    hours = float(ask.what)
    said = Message(
        "At most {hours} a day", hours=counted(hours if hours % 1 else int(hours), "hour")
    )
    if rule and rule.value != hours:
        return Message("{wish}, which is {slots}", wish=said, slots=counted(rule.value, "slot"))
    return said
