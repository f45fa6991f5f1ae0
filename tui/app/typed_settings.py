"""Settings as the forms hold them: the text of each, by name."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.settings import Settings, setting_fault
from trunkline.tui.parameters import PARAMETERS

DEFAULT = "default"
SWITCH = ("no", "yes")


def read_setting(name: str, text: str) -> Any:
    """The value that `text` stands for. A blank is the default. Raises InputError."""
    default = getattr(Settings, name)
    if isinstance(default, bool):
        return text == SWITCH[True]
    value = default if text.strip() in ("", DEFAULT) else PARAMETERS[name].read(text)
    if fault := setting_fault(name, value):
        raise InputError(fault.rpartition(", not ")[0])
    return value


def texts_of(settings: Settings) -> dict[str, str]:
    """What the fields hold for these settings."""
    return {name: _text(name, getattr(settings, name)) for name in PARAMETERS}


def _text(name: str, value: object) -> str:
    if value is None:
        return DEFAULT if PARAMETERS[name].choices else ""
    return SWITCH[value] if isinstance(value, bool) else str(value).removesuffix(".0")


def settings_from(typed: Mapping[str, str]) -> Settings:
    """The settings that were typed. One that its form refuses stays at the default."""
    settings = Settings()
    for name in PARAMETERS:
        with contextlib.suppress(InputError):
            settings = replace(settings, **{name: read_setting(name, typed.get(name, ""))})
    return settings
