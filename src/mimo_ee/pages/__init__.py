"""A notebook's plumbing: from its parameters to a frozen record. It needs the `book` extra."""

from mimo_ee.pages.page import Page
from mimo_ee.pages.parameters import constant_kinds, constants, fields_of
from mimo_ee.pages.record import Record

__all__ = ["Page", "Record", "constant_kinds", "constants", "fields_of"]
