"""The software that has a say in the bytes of a build."""

from keycomp.pipeline import software
from keycomp.pipeline.freshness import BuildRecord


def software_of(record: BuildRecord) -> dict[str, str]:
    """Return the versions, by name, of all that made a build which is still current.

    The system's libraries come from the record, because they may have been updated since.
    `keycomp-source` tells apart two states of keycomp that have one version number.
    """
    source = software.digest([software.code_digest(), software.templates_digest()])
    return software.versions() | {"keycomp-source": source} | record.system
