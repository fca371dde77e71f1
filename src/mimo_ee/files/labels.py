"""What the words in a table say: the names of its columns, and the labels of its rows."""

import re
from collections import Counter
from collections.abc import Sequence

from mimo_ee.files.axes import role

_ID_NAME = re.compile(
    r"(user|ue|terminal)?[\s_-]*(id|index|idx|no\.?|nr\.?|number|name|#|k)?", re.I
)
_LABEL_NAME = re.compile(
    r"(.*[\s_-])?(id|index|idx)|row|col(umn)?|[xyz]|lat|lon|dist(ance)?|timestamp|unnamed: 0"
    r"|level_\d|pol(ari[sz]ation)?",
    re.I,
)
GAIN_NAME = re.compile(r"gain|loss|db|beta|rsrp|rssi|power", re.I)


def names_ids(name: str) -> bool:
    return bool(name and _ID_NAME.fullmatch(name))


def names_labels(name: str) -> bool:
    """Whether a header, less its unit, says that its column numbers or places the rows."""
    name = re.sub(r"(?i)[\s_]*([(\[]\D*[)\]]|[ _](k?m|m?s|[kmg]?hz))$", "", name)
    return bool(_ID_NAME.fullmatch(name) or _LABEL_NAME.fullmatch(name) or role(name))


def label_columns(names: Sequence[str]) -> list[bool]:
    """Which of these headers name labels. Among A, B, C, … an X or a K is one more user."""
    named = [*map(names_labels, names)]
    letters = [len(name) == 1 and name.isalpha() for name in names]
    is_lettered = any(letter > label for letter, label in zip(letters, named, strict=True))
    return [
        label and not (letter and is_lettered) for letter, label in zip(letters, named, strict=True)
    ]


def in_series(labels: Sequence[str]) -> list[bool]:
    """Whether each label is numbered or lettered as another is.

    >>> in_series(["ue9", "ue10", "Total", "A", "B"])
    [True, True, False, True, True]
    """
    forms = [re.sub(r"\d+|\b[^\W\d]\b", "0", label) for label in labels]
    counts = Counter(forms)
    return ["0" in form and counts[form] > 1 for form in forms]
