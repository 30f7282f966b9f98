"""The notes on a table or a result, in forms that are easy to compare."""

from powerdiv.reading.roles import DOUBTS


def codes(noted):
    return [note.code for note in noted.notes]


def messages(noted):
    return {note.code: note.message for note in noted.notes}


def doubts(noted):
    return set(codes(noted)) & DOUBTS
