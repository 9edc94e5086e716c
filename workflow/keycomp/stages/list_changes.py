"""List what changed since the release that a study names in `changes_since`."""

from keycomp.archive.listing import list_changes as run

__all__ = ["run"]
