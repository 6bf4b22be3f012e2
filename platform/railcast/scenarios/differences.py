"""How the files of two versions differ."""

from dataclasses import dataclass

from railcast.scenarios.models import Version


@dataclass(frozen=True)
class FileChanges:
    """The names of the files that differ between two versions."""

    added: list[str]
    replaced: list[str]
    removed: list[str]

    @staticmethod
    def between(before: Version | None, after: Version) -> "FileChanges":
        old, new = _digests(before), _digests(after)
        return FileChanges(
            [name for name in new if name not in old],
            [name for name in new if name in old and new[name] != old[name]],
            [name for name in old if name not in new],
        )

    @staticmethod
    def made_by(version: Version) -> "FileChanges":
        earlier = Version.objects.filter(scenario=version.scenario_id, number=version.number - 1)
        return FileChanges.between(earlier.only("id").first(), version)

    def are_named_in(self, text: str) -> bool:
        return all(name in text for name in (*self.added, *self.replaced, *self.removed))

    def __str__(self) -> str:
        lists = {"Adds": self.added, "Replaces": self.replaced, "Removes": self.removed}
        told = [f"{verb} {', '.join(names)}." for verb, names in lists.items() if names]
        return " ".join(told) or "Changes no file."


def _digests(version: Version | None) -> dict[str, str]:
    return dict(version.files.values_list("name", "content_id")) if version else {}
