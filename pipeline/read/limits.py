"""How much input is too much. Each limit is well above a large university's needs."""

from pathlib import Path
from zipfile import ZipFile

from pipeline.errors import InputError
from stages.messages import NOTHING, Message, Place

MEGABYTE = 2**20
FILE_BYTES = 20 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 100 * MEGABYTE
CONFIG_BYTES = MEGABYTE // 4
CONFIG_VALUES = 10_000
CONFIG_DEPTH = 10
ROWS = 100_000
ENROLMENT_ROWS = 500_000
COLUMNS = 200  # of one of Urnik's own tables
SHEET_COLUMNS = 16_384  # of a sheet to import, as in Excel
CELLS = 3_000_000
CELL_LETTERS = 32_767  # as in Excel
BLOCKS = 50_000
ROOMS = 5_000
PEOPLE = 50_000  # lecturers, and groups after sections have cut them
ATTENDANCES = 1_000_000  # blocks times the people in each
STARTS = 20_000_000  # blocks, or people, times the slots of the week
DAYS = 62
XML_DEPTH = 20
XML_ELEMENTS = 2_000_000
SLOTS_PER_DAY = 62  # a day must fit in one machine word
WEEKS = 60
# Meetings, summed over the rows of the rules table and the people that each is about.
RULE_MEMBERS = 2_000_000
SHARED_PICKS = 5_000_000  # pairs of meetings, summed over the students
BOOKED = 1_000_000  # dates times rooms and people, summed over the bookings
SECTIONS = 500
WAYS = 2_000  # to choose one meeting's lecturers
CHOSEN_BLOCKS = 100_000  # blocks times the ways to choose their lecturers and weeks
SIZE = 1_000_000
WEIGHT = 100_000  # also penalties and room costs
PRIORITY = 1_000
RULE_VALUE = 10_000  # also the config's limits on slots
SEED = 2**32 - 1
WORKERS = 256
STEPS = 10**15
ITC19_BYTES = 200 * MEGABYTE
ITC19_CLASSES = 15_000
ITC19_STUDENTS = 200_000
ITC19_WEEKS = 55  # with the days, they must fit in one machine word
ITC19_PAIRS = 20_000_000  # of classes, summed over the distributions


def read_bytes(path: Path, limit: int = FILE_BYTES) -> bytes:
    place = Place(str(path))
    try:
        if path.is_dir():
            raise InputError(Message("is a folder, but a file is needed").at(place))
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise cannot_read(path, error) from None
    if len(data) > limit:
        cause = Message("is larger than the limit of {size:g} MB", size=limit / MEGABYTE)
        raise InputError(cause.at(place))
    return data


def cannot_read(path: Path, error: Exception) -> InputError:
    cause = Message("cannot be read: {why}", why=getattr(error, "strerror", str(error)))
    return InputError(cause.at(Place(str(path))))


def too_much_packed(archive: ZipFile) -> Message:
    """The cause to refuse it, if there is one."""
    if sum(member.file_size for member in archive.infolist()) <= WORKBOOK_UNPACKED_BYTES:
        return NOTHING
    most = WORKBOOK_UNPACKED_BYTES // MEGABYTE
    return Message("unpacks to more than the limit of {n} MB", n=most)
