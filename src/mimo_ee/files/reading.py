"""What a reader took from a file, for the user to check."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Reading:
    """Lines and columns count from 1.

    Attributes:
        users: How many were read.
        lowest: The least of the gains, as the file writes them. For a channel, the least of the
            users' mean gains, in dB, among those who have any.
        highest: The greatest of the same.
        is_table: Whether the file has lines, and so may have a header.
        header_line: The header's line, if there is one.
        lines_left_out: Those that are not blank, and are neither the header nor data.
        columns_left_out: The columns of labels, where the users run across the table.
    """

    users: int
    lowest: float
    highest: float
    is_table: bool = False
    header_line: int | None = None
    lines_left_out: list[int] = field(default_factory=list)
    columns_left_out: list[int] = field(default_factory=list)
