"""The waivers table, as people type it, and what each kind of waiver means."""

import json

import pytest
import urnik

from stages.timetable import Block
from tests.helpers import command, faults, summary_in

TABLES = {
    "rooms": "id,capacity,features,unavailable,made_of\n"
    "A,10,,,\nB,50,lab,Tue,\nC,50,,,\nBC,100,lab,,B;C\n",
    "lecturers": "id,unavailable,commuter\nL1,Wed,\nL2,Wed,yes\n",
    "groups": "id,size,unavailable\nG,20,Thu\n",
    "meetings": "id,blocks,lecturers,groups,features,sections\n"
    "M,2,L1,G,lab,\nN,2,L1,G,,\nS,2,L2,G,,2\n",
}
PLAIN = {"M": (0, 0, 2, "B"), "N": (4, 0, 2, "C"), "S/1": (0, 2, 2, "C"), "S/2": (4, 2, 2, "C")}
HEADER = "rule,id,other,value,reason\n"


def broken(write, waivers, rules="rule\n", **moved):
    project = urnik.load(write(**TABLES, rules=rules, waivers=HEADER + waivers))
    places = PLAIN | {id.replace("_", "/"): place for id, place in moved.items()}
    verdict = urnik.check(project, tuple(Block(id, *place) for id, place in places.items()))
    return sorted((each.rule, *each.ids) for each in verdict.broken), verdict.costs.get("rules")


def test_a_room_is_allowed_to_one_meeting_whatever_it_lacks(write):
    found, _ = broken(write, "room_fits,M,A,,x\n", M=(0, 0, 2, "A"), N=(4, 0, 2, "A"))
    assert found == [("room_fits", "A", "N")]


@pytest.mark.parametrize(
    "waiver, moved, left",
    [
        ("M,L1", {"M": (2, 0, 2, "B"), "N": (2, 2, 2, "C")}, [("availability", "L1", "N")]),
        ("M,B", {"M": (1, 0, 2, "B")}, []),
        ("M,B", {"M": (1, 0, 2, "BC")}, []),
        ("M,B", {"M": (2, 0, 2, "B")}, [("availability", "L1", "M")]),
        ("S,G", {"S_1": (3, 2, 2, "C"), "S_2": (3, 4, 2, "C")}, []),
        ("S/1,G", {"S_2": (3, 4, 2, "C")}, [("availability", "G/2", "G", "S/2")]),
        ("S,L2", {"S_1": (2, 0, 2, "C")}, [("availability", "L2", "S/1")]),  # L2 still commutes
    ],
)
def test_a_meeting_passes_by_just_the_times_of_the_other(write, waiver, moved, left):
    assert broken(write, f"availability,{waiver},,x\n", **moved)[0] == left


@pytest.mark.parametrize(
    "value, left", [("", []), ("4", []), ("3", [("max_slots", "L1", "M", "N")])]
)
def test_a_person_gets_their_value_in_hard_rows_alone(write, value, left):
    rules = "rule,lecturers,value,penalty\nmax_slots,*,2,\nmax_slots,*,3,5\n"
    assert broken(write, f"max_slots,L1,,{value},x\n", rules, N=(0, 4, 2, "C")) == (left, 5)


def test_a_group_stands_for_its_subgroups(write):
    rules = "rule,groups,value\nmax_slots,*,2\n"
    assert broken(write, "max_slots,G,,4,x\n", rules)[0] == []
    assert broken(write, "max_slots,G/1,,4,x\n", rules)[0] == [
        ("max_slots", "G/2", "G", "N", "S/2")
    ]


def test_an_order_closes_over_a_meeting_that_is_left_out(write):
    rules = "rule,meetings\nbefore,N;S/1;M\n"
    assert broken(write, "before,S/1,,,x\n", rules)[0] == [("before", "N", "M")]
    assert broken(write, "before,N,,,x\nbefore,M,,,x\n", rules)[0] == []


@pytest.mark.parametrize(
    "row, fault",
    [
        ("no_overlap,M,,,x", "rule: 'no_overlap' cannot be waived; nothing waives two classes"),
        ("max_slot,L1,,,x", "rule: 'max_slot' is not one of the rules; did you mean 'max_slots'"),
        ("max_slots,M,,,x", "id: unknown lecturer or group 'M'"),
        ("avoid,L1,,,x", "id: unknown meeting 'L1'"),
        ("avoid,M,,3,x", "value: a waiver of avoid has no use for this cell"),
        ("max_slots,L1,A,,x", "other: a waiver of max_slots has no use for this cell"),
        ("room_fits,M,,,x", "other: is empty, but needs a value"),
        ("room_fits,M,L1,,x", "other: unknown room 'L1'"),
        ("room_fits,M,A,,", "reason: is empty, but needs a value"),
        ("max_slots,L1,,3,x\nmax_slots,L1,,4,y", "value: row 2 gives L1 another value"),
    ],
)
def test_a_faulty_waiver_is_refused_at_its_cell(write, row, fault):
    [found] = faults(write(**TABLES, waivers=HEADER + row))
    assert found.startswith("waivers.csv, row") and f"column {fault}" in found


@pytest.mark.parametrize(
    "row, doubt",
    [
        ("max_slots,L1,,4,x", "no hard row of max_slots is about L1"),
        ("avoid,N,,,x", "no hard row of avoid is about N"),
        ("availability,M,L2,,x", "M never has L2"),
    ],
)
def test_a_waiver_that_changes_nothing_is_a_doubt(write, row, doubt):
    rules = "rule,meetings,lecturers,when,penalty\nmax_slots,,*,,3\navoid,M,,Fri,\n"
    [found] = urnik.load(write(**TABLES, rules=rules, waivers=HEADER + row)).warnings
    assert f"row 2: this waiver has no effect: {doubt}" in found.text


def test_an_id_of_two_roles_is_a_doubt_until_the_role_is_given(write):
    tables = {
        "rooms": "id,unavailable\n101,Mon\n",
        "groups": "id,unavailable\n101,Mon\n",
        "meetings": "id,blocks,groups\nM,1,101\n",
    }
    header, monday = "rule,id,other,reason,role\n", (Block("M", 0, 0, 1, "101"),)
    both = urnik.load(write(**tables, waivers=header + "availability,M,101,x,\n"))
    assert "is a group and room" in both.warnings[0].text and urnik.check(both, monday).valid
    one = urnik.load(write(**tables, waivers=header + "availability,M,101,x,Group\n"))
    [fault] = urnik.check(one, monday).broken
    assert not one.warnings and "room 101 is unavailable" in fault.text


def test_the_result_lists_the_waivers_that_it_needs_and_never_a_reason(write, tmp_path, capsys):
    config = write(
        rooms="id,capacity\nA,10\n",
        meetings="id,blocks,lecturers,size\nM,4,L1,30\nN,1,L2,5\n",
        rules="rule,lecturers,value\nmax_slots,*,2\n",
        waivers=HEADER
        + "max_slots,L1,,4,a secret\nmax_slots,L2,,4,a secret\nroom_fits,M,A,,a secret\n",
    )
    out = tmp_path / "out"
    assert command("run", config, "--out", out, "--no-search") == 0
    waived = [
        {
            "rule": "max_slots",
            "ids": ["L1"],
            "text": "as an exception, lecturer L1 may have at most 4 slots a day",
        },
        {
            "rule": "room_fits",
            "ids": ["M", "A"],
            "text": "M may use room A, though it does not fit",
        },
    ]
    assert summary_in(out)["waived"] == waived
    assert "secret" not in capsys.readouterr().out
    assert not any(b"secret" in path.read_bytes() for path in out.rglob("*") if path.is_file())
    assert command("check", config, "--timetable", out / "timetable.csv", "--json") == 0
    assert json.loads(capsys.readouterr().out)["waived"] == waived


@pytest.mark.parametrize(
    "tables, way",
    [
        (
            {"rules": "rule,lecturers,value\nmax_slots,*,2\n"},
            "as an exception, lecturer L1 may have at most 4 slots a day",
        ),
        ({"rooms": "id,capacity\nA,10\nB,20\n"}, "M may use room B, though it does not fit"),
        ({"lecturers": "id,available\nL1,Mon 08:00-10:00\n"}, "M may fall when lecturer L1 is"),
        ({"rules": "rule,when\nwithin,08:00-10:00\n"}, "M is exempt from the rule that all"),
    ],
)
def test_a_waiver_is_among_the_ways_out(write, tables, way):
    project = urnik.load(write(meetings="id,blocks,lecturers,size\nM,4,L1,30\n", **tables))
    [conflict] = urnik.solve(project, search=False).conflicts
    assert any(f"allow this once: {way}" in str(each.message) for each in conflict.ways_out)


ORDERED = "id,blocks,course,type,groups\nM,1,C,P,G\nN,1,C,V,G\n"


@pytest.mark.parametrize("tags", ["P;V", '"p, v"', "P ; V;"])
def test_an_order_of_types_is_one_sentence(write, tags):
    project = urnik.load(write(meetings=ORDERED, rules=f"rule,tag\ntype_order,{tags}\n"))
    [fault] = urnik.check(project, (Block("M", 1, 0, 1, "A"), Block("N", 0, 0, 1, "A"))).broken
    assert not project.warnings and (fault.rule, fault.ids) == ("type_order", ("M", "N"))
    assert fault.text.casefold().startswith("the meetings must have p before v in each course")


@pytest.mark.parametrize("tags", ["P", "P;p"])
def test_an_order_needs_two_different_tags(write, tags):
    [fault] = faults(write(meetings=ORDERED, rules=f"rule,tag\ntype_order,{tags}\n"))
    assert "column tag: type_order needs two or more different tags" in fault


@pytest.mark.parametrize(
    "tags, doubt", [("P;V;Lab", "no meeting has the tag 'Lab'"), ("P;W", "has no effect")]
)
def test_a_tag_of_an_order_that_no_meeting_has_is_a_doubt(write, tags, doubt):
    [found] = urnik.load(write(meetings=ORDERED, rules=f"rule,tag\ntype_order,{tags}\n")).warnings
    assert doubt in found.text
