"""The edit of a setting."""

from collections.abc import Mapping
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.edit import Edit, Stage, naming
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.settings.file import parse_value, read_settings


class Setting(Edit):
    title: ClassVar[str] = "Setting"
    stage: ClassVar[Stage] = "inputs"
    needs: ClassVar[tuple[str, ...]] = ()
    kind: Literal["setting"] = "setting"
    key: str = naming("setting", "Setting")
    value: bool | int | float | str = Field(title="Value", description="Like 0.9, first or 07:00.")

    @model_validator(mode="after")
    def _is_valid(self) -> Self:
        findings = Findings()
        read_settings("", self.override, findings)
        for finding in findings:
            raise ValueError(finding.message.rstrip("."))
        return self

    @property
    def override(self) -> dict[str, object]:
        """Text is read as on the command line."""
        return {self.key: parse_value(self.value) if isinstance(self.value, str) else self.value}

    def describe(self, stop_names: Mapping[str, str]) -> str:
        value = self.value if isinstance(self.value, bool | str) else f"{self.value:g}"
        return f"{self.key} is {str(value).lower() if isinstance(value, bool) else value}"

    def apply(self, inputs: Inputs) -> Inputs:
        """Settings take effect as the files are read."""
        return inputs
