"""Every setting of a command as a named argument of its Python function."""

import inspect
from collections.abc import Callable
from inspect import Parameter
from textwrap import fill
from typing import Any, TypeVar

from pydantic import BaseModel

from hetmoran_cli.config.declaring import settings_of

Function = TypeVar("Function", bound=Callable[..., Any])


def taking_settings(config: type[BaseModel]) -> Callable[[Function], Function]:
    """Show `**options` as the config's settings, to `help`, `inspect` and notebooks."""

    def decorate(function: Any) -> Any:
        signature = inspect.signature(function)
        *own, _options = signature.parameters.values()
        parameters = {parameter.name: parameter for parameter in own}
        entries = []
        for setting in settings_of(config):
            for name in (setting.name, *setting.aliases):
                kind = parameters[name].kind if name in parameters else Parameter.KEYWORD_ONLY
                parameters[name] = Parameter(
                    name, kind, default=None, annotation=f"{setting.takes.python} | None"
                )
            entries.append(fill(f"{setting.name}: {setting.help}", 100, subsequent_indent="    "))
        function.__signature__ = signature.replace(parameters=list(parameters.values()))
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", *entries])
        return function

    return decorate
