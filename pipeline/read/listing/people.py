"""A file's people and groups, put right."""

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.groups import with_true_groups
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.temporal import Meanings
from pipeline.read.listing.words import words_of


def put_right(
    classes: list[Class], meanings: Meanings, interview: Interview, account: Account
) -> list[Class]:
    headers = (field.header for field, meaning in meanings.items() if meaning == "groups")
    are_sections = any(word.startswith("sec") for header in headers for word in words_of(header))
    return with_true_groups(classes, are_sections, interview, account)
