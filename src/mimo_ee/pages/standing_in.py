"""When the stored study stands in for a run: same experiment, same model, same parameters."""

import json
from collections.abc import Mapping

from mimo_ee.pages.parameters import usual_constants
from mimo_ee.report import captions, published

Values = Mapping[str, object]


def provenance(name: str) -> dict:
    return json.loads(published.files(name)[".provenance.json"])


def tables_of(experiment: str | None) -> list[str]:
    """The stored tables of the experiment that has this name."""
    for path in sorted(published.FOLDER.glob("[!.]*.provenance.json")) if experiment else ():
        if (record := json.loads(path.read_bytes())).get("experiment") == experiment:
            return record["tables"]
    return []


def changed(now: Values, then: Values) -> dict[str, object]:
    """The parameters that differ, apart from the count. A constant that is not set is its default.

    >>> changed({"snr_db": 20, "user_power_w": 0.1}, {"snr_db": [20], "shadowing_db": 0})
    {'shadowing_db': 8.0}
    """
    now, then = ({**usual_constants(), **values} for values in (now, then))
    return {
        name: value
        for name, value in now.items()
        if name != "realizations" and then.get(name, ...) not in (value, [value])
    }


def differences(
    now: Values, stored: dict, model: str | None, experiment: str | None, borrowed: bool
) -> str:
    """All that tells a run from the one behind a stored table, in words. Empty if nothing does.

    A borrowed table comes from another page, whose experiment and grid are not compared.
    """
    then = stored["parameters"]
    words = [captions.as_typed(changed(now, then))]
    if not borrowed:
        unset = then.keys() - {*usual_constants(), *now, "realizations"}
        words += [f"`{name}` is not set" for name in sorted(unset)]
        if experiment is None or experiment != stored.get("experiment"):
            words.append("its own experiment")
    if model is None or model != stored.get("model"):
        words.append("an edited model")
    return "; ".join(filter(None, words))
